// Projects some rows of a hemicube onto four harmonics. Each column is a hemicube, and each row four more harmonics.
uniform sampler2D hemicubes; // 0 where the sky shows
uniform sampler2D weights;   // for each pixel, its share of the cosine times the harmonics; a hemicube for each four
uniform sampler2D frames;    // three axes for each hemicube; w is 0 if nothing was drawn on it
uniform int side, columns, first_row, end_row;
out vec4 sum;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy), corner = side * ivec2(at.x % columns, 3 * (at.x / columns));
    int end = texelFetch(frames, ivec2(0, at.x), 0).w > 0.0 ? end_row : first_row;
    sum = vec4(0);
    for (int y = first_row; y < end; y++) {
        for (int x = 0; x < side; x++) {
            vec2 nearness = texelFetch(hemicubes, corner + ivec2(x, y), 0).xy;
            sum += float(nearness.x + nearness.y == 0.0) * texelFetch(weights, ivec2(side * at.y + x, y), 0);
        }
    }
}
