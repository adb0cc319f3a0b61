/* Pictures of the last frame's VPLs. */
#pragma once

#include "render/frame.h"

typedef enum { PICTURE_QUADTREE, PICTURE_MAPS, PICTURE_SCENE } VplPicture;

Image *vpl_picture(const Frame *frame, VplPicture picture, Error *error);
