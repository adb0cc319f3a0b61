/* LDR-FLIP: Andersson, Nilsson, Akenine-Moller, Oskarsson, Astrom and Fairchild, "FLIP: A Difference Evaluator for
 * Alternating Images". */
#pragma once

#include "base/image.h"

/* Gives the error of each pixel as a grey from 0 to 1, for two images of one size as a screen shows them.
 * `scored` has a byte for each pixel. Where it is 0 the error is 0, and the images are taken to be the same. */
Image *flip_map(const Image *image, const Image *reference, const uint8_t *scored, Error *error);
