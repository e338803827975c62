@v
#version 330
#define JOIN(a, b) a ## b
#if defined(GL_core_profile) && __VERSION__ >= 330
#define COUNT 3
#else
#error too old
#endif
struct Light { vec3 direction; float weights[2]; bool on; };
layout(std140, row_major) uniform Scene { mat4x3 view; Light lights[COUNT]; } scene[2];
layout(location = 1) in mat2 turn;
in vec4 position;
in uvec2 bits;
uniform float scale[2] = float[](0.5, 2.0);
out Vertex { vec3 shade; flat int id; float extra[]; } vertex;
const ivec3 primes = ivec3(2, 3, 5);
float light(const Light l, inout vec3 n, out int count) {
    count = l.weights.length();
    n.zx = normalize(n).xz;
    return l.on ? max(dot(n, l.direction), 0) * l.weights[bits.x & 1u] : 0.0;
}
void main() {
    vec3 normal = scene[1].view * position;
    int JOIN(co, unt);
    for (int i = 0; i < COUNT; i++) {
        if (i == primes[gl_VertexID]) continue;
        vertex.shade[i] = light(scene[0].lights[i], normal, count);
    }
    vertex.id = count << 2 | int(bits.y % 7u);
    vertex.extra[1] = determinant(inverse(turn));
    gl_ClipDistance[1] = modf(position.x, normal.y);
    gl_Position = vec4(turn * position.xy, 0, scale[gl_InstanceID]);
}
@g
#version 330
layout(triangles) in;
layout(line_strip, max_vertices = 4) out;
in Vertex { vec3 shade; flat int id; float extra[2]; } vertices[];
noperspective out vec3 shade;
flat out int id;
void main() {
    int i = 0;
    do {
        switch (vertices[i].id) {
        case 1: float k = vertices[i].extra[1];
        case 2: shade = vertices[i].shade * k; break;
        default: shade = vec3(gl_in[i].gl_ClipDistance[1]);
        }
        id = gl_PrimitiveIDIn;
        gl_Position = gl_in[i].gl_Position;
        EmitVertex();
    } while (++i < gl_in.length());
    EndPrimitive();
}
@f
#version 330
layout(origin_upper_left) in vec4 gl_FragCoord;
uniform sampler2DArrayShadow shadows;
uniform isampler2D numbers;
uniform samplerCube sky;
noperspective in vec3 shade;
flat in int id;
layout(location = 0, index = 1) out vec3 second;
out vec4 color;
void main() {
    if (id < 0 || texture(shadows, shade.xyzz) < 0.5) discard;
    second = vec3(texelFetchOffset(numbers, ivec2(gl_FragCoord), 0, ivec2(1, -1)).xy, textureSize(sky, id).x);
    color = textureGrad(sky, shade, dFdx(shade), dFdy(shade)) + uintBitsToFloat(0x3f800000u);
    gl_FragDepth = fwidth(shade.z);
}
