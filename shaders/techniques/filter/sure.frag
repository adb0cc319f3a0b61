// Sorts the pixels for the "traced" filter: 0 in sure shadow, 1 in sure light, and between them where rays must decide.
// Checked with: SORTED_LIGHT=light_0
// Checked with: SORTED_LIGHT=light_0 NEVER_SURE
#define ONLY_THE_DRAWN_POINT
#include "techniques/shadow/lights.glsl"

out vec4 result;

void main() {
    result = vec4(1);
#if defined(SORTED_LIGHT) && LIGHT_COUNT > 0
    Point p = surface_point();
    Light light = SORTED_LIGHT(p);
    bool turned_away = max(dot(p.face, light.direction), dot(p.normal, light.direction)) <= 0.0;
    result = vec4(turned_away || light.cone <= 0.0 ? 0.0 : light.visibility);
#endif
}
