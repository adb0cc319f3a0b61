/* The stated limits on input. docs/limits.md lists them for users. */
#pragma once

enum {
    LIMIT_IMAGE_SIDE = 16384,
    LIMIT_IMAGE_PIXELS = 8192 * 8192,
    LIMIT_MAP_SIDE = 16384,
    LIMIT_TRIANGLES = 20000000,
    LIMIT_OBJECTS = 1000000,
    LIMIT_NODE_DEPTH = 2000, /* of the nesting in a model file */
    LIMIT_LIGHTS = 16,
    LIMIT_SAMPLES = 1000000,
    LIMIT_FILE_MB = 2000,
    LIMIT_SCRIPT_MB = 1024, /* of Lua values */
    LIMIT_ASSETS_MB = 6144, /* of the meshes and images that a script holds */
};

/* Squares and cubes of coordinates must fit a float. */
#define LIMIT_COORDINATE 1e9
