/* Bounce light and sky light from irradiance probes with visibility, after Majercik, Guertin, Nowrouzezahrai and
 * McGuire, "Dynamic Diffuse Global Illumination with Ray-Traced Irradiance Fields". */
#pragma once

#include "base/field.h"

extern const Type probes_type;
