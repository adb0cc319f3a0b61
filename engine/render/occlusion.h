/* Occlusion culling in two phases, which changes no pixel. The triangles that showed the last time are drawn first.
 * Then every triangle is tested against the depths that those have left, and any other that may show is drawn too.
 *
 * The test runs on the CPU and waits for the driver, so it is used only on a software driver. There a hidden triangle
 * costs almost as much as one that shows. It needs shaders that move no vertex and write no depth. */
#pragma once

#include "render/batch.h"

/* Draws the batches that the pass has filled, and may fill them again. */
bool occlusion_draw(Frame *frame, const DrawPass *pass, Batches *all, Error *error);
