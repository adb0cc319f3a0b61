/* The metallic-roughness BRDF of glTF 2.0. */
#pragma once

#include "trace/bsdf.h"

extern const BsdfModel microfacet_model;
