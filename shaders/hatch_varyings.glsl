// What hatch.vert hands to hatch.frag, beside the surface.
VARYING vec3 stroke_position; // in the mesh's own space, in units of its radius
#ifdef HAS_FACETS
flat VARYING vec3 stroke_normal;
#else
VARYING vec3 stroke_normal, stroke_eye;
#endif
#ifdef HATCH_PUBLISHED
flat VARYING float stroke_unit; // that radius in the world
VARYING mat2x4 front_weights, back_weights;
#endif
