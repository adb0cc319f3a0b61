// A point on a surface, as every light and filter takes it.
struct Point {
    vec3 position; // add world_origin for the script's coordinates
    vec3 normal;   // smooth, on the side that is seen
    vec3 face;     // the triangle's own normal, on that side too
    vec3 eye;      // toward the camera
    float depth;   // along the view axis
    vec2 uv;
    vec3 color, specular, emission;
    float shininess;
    vec3 albedo;  // the base colour, even of a surface that takes no light
    vec3 diffuse; // the colour of its matte part
    float roughness, metallic, occlusion;
    uint unshadowed; // a bit for each light whose shadow does not fall here
};

const float PI = 3.14159265;

uniform vec3 eye_position, eye_forward, world_origin, ambient;
uniform vec2 resolution;
uniform float time;

vec3 toward_eye(vec3 from_eye) {
#ifdef ORTHOGRAPHIC
    return -eye_forward;
#else
    return -normalize(from_eye);
#endif
}
