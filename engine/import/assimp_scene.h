/* From Assimp's scene to the document. */
#pragma once

#include "import/model_import.h"

/* assimp_scene.c: fills the import's document from its scene. */
bool assimp_convert(Import *import, Error *error);

/* Whether the file is an FBX file, and Assimp's version lies in a range in which 504 stands for 5.4. */
bool assimp_fbx_version_in(const Import *import, unsigned first, unsigned last);

/* Assimp refers to nodes by name. NO_ITEM if there is none. */
int assimp_find_node(const Document *document, const char *name);
Placement assimp_placement(const struct aiMatrix4x4 *matrix);

/* assimp_animation.c. A node's joints are the bones of each of its meshes in turn, and then the node itself, which
 * carries the vertices that no bone does. */
bool assimp_read_deformation(Document *document, const struct aiMesh *mesh, size_t first_joint, size_t own_joint,
                             Primitive *primitive, Error *error);
bool assimp_read_skin(Import *import, const struct aiNode *source, int node, Error *error);
bool assimp_read_clips(Import *import, Error *error);
