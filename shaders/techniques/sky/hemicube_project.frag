// Projects some rows of a hemicube onto four harmonics. Each column is a hemicube, and each row four more harmonics.
uniform sampler2D hemicubes; // 1 where the sky shows
uniform sampler2D weights;   // for each pixel, its share of the cosine times the harmonics; a hemicube for each four
uniform int side, columns, first_row, end_row;
out vec4 sum;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy), corner = side * ivec2(at.x % columns, 3 * (at.x / columns));
    sum = vec4(0);
    for (int y = first_row; y < end_row; y++)
        for (int x = 0; x < side; x++)
            sum += texelFetch(hemicubes, corner + ivec2(x, y), 0).r * texelFetch(weights, ivec2(side * at.y + x, y), 0);
}
