uniform sampler2D source;
uniform float weight;
out vec4 result;

void main() { result = weight * texelFetch(source, ivec2(gl_FragCoord.xy), 0); }
