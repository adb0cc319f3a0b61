/* A finished volume of probes, as shaders/techniques/indirect/probes/lookup.glsl reads it. */
#pragma once

#include "gpu/inputs.h"
#include "techniques/indirect/probes/probe_volume.h"

enum { PROBE_SAMPLERS = 3 };

/* Starts zeroed. */
typedef struct {
    ProbeGrid grid;
    GLuint light, depths; /* array textures with a row for each probe */
    Texture planes;
    size_t bytes;
} ProbeTextures;

bool probe_textures_upload(ProbeTextures *textures, const ProbeVolume *volume, bool with_sky, Error *error);
void probe_textures_free(ProbeTextures *textures);

void probe_textures_add_inputs(const ProbeTextures *textures, Inputs *inputs);
