// The sky's light on the two sides of a baked vertex.
// Checked with: SKY_TRANSFER
#ifdef SKY_TRANSFER
VARYING vec3 transfer_front;
VARYING vec3 transfer_back;
flat VARYING float transfer_known;
#endif
