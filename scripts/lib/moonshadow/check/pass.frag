// For `moonshadow check`: a pass that copies one of the engine's targets.
uniform sampler2D normal;
in vec2 screen_uv;
out vec4 copy;

void main() { copy = texture(normal, screen_uv); }
