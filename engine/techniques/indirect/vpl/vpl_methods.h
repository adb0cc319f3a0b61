/* The two variants of the VPL technique, each in the file of its name. */
#pragma once

#include "techniques/indirect/vpl/vpl_data.h"

extern const VplMethod vpl_published, vpl_improved;
