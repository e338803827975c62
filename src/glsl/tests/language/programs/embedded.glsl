@v
#version 300 es
in vec2 corner;
struct Pair { mediump vec2 a; float b; };
out Pair pair;
flat out highp uint packed;
invariant gl_Position;
const float table[5] = float[5](1.0, 2e1, .3, 4., 5.0E-1);
Pair[2] make(float x) { return Pair[2](Pair(vec2(x), 1.0), Pair(corner, -x)); }
void main() {
    pair = make(corner.x)[gl_VertexID % 2];
    packed = packHalf2x16(corner) ^ ~packSnorm2x16(pair.a);
    gl_Position = vec4(corner, table[gl_VertexID], pair == make(0.0)[1] ^^ isnan(corner.y));
}
@f
#version 300 es
precision lowp float;
struct Pair { mediump vec2 a; float b; };
in Pair pair;
flat in highp uint packed;
uniform Tint { mat2x3 tint; bvec2 flags; };
layout(location = 1) out ivec2 results[2];
void main() {
    vec2 v = mix(unpackUnorm2x16(packed), pair.a, flags);
    while (any(greaterThan(v, vec2(gl_DepthRange.far)))) { v -= 1.0; if (v.x < 8.0) return; else break; }
    results[gl_FrontFacing ? 0 : 1] = ivec2(outerProduct(v, tint * v)[2] * smoothstep(0.0, pair.b, gl_PointCoord));
}
