"""Instanced, textured and translucent tori over a floor, with a shadow map and multisampling."""

import moderngl
import numpy as np
import trimesh
from scene import HEIGHT, WIDTH, Pixels, finish, pattern

VERTEX = """#version 330
uniform vec2 turn;
uniform float perspective;
in vec3 position, normal;
in vec4 place;
out vec3 world, facing, in_light;
flat out float opacity;
vec3 view(vec3 p, vec2 angles) {
    vec2 c = cos(angles), s = sin(angles);
    p.xy = mat2(c.x, s.x, -s.x, c.x) * p.xy;
    p.yz = mat2(c.y, s.y, -s.y, c.y) * p.yz;
    return p * vec3(0.18, 0.24, -0.08);
}
void main() {
    world = position + place.xyz, facing = normal, opacity = place.w;
    in_light = view(world, vec2(2.0, -0.6)) * 0.5 + 0.5;
    vec3 eye = view(world, turn);
    gl_Position = vec4(eye, 1.0 + perspective * eye.z);
}"""
FRAGMENT = """#version 330
uniform sampler2D image;
uniform sampler2DShadow shadows;
in vec3 world, facing, in_light;
flat in float opacity;
out vec4 color;
void main() {
    float diffuse = max(dot(normalize(facing), vec3(-0.51, 0.24, 0.83)), 0.0);
    float lit = texture(shadows, in_light - vec3(0, 0, 0.003));
    vec3 albedo = texture(image, world.xy / 4.0).rgb;
    color = vec4(albedo * (0.3 + 0.7 * diffuse * lit) + lit * pow(diffuse, 60.0) / 4.0, opacity);
}"""

context = moderngl.create_context(standalone=True, backend="egl")
lit = context.program(vertex_shader=VERTEX, fragment_shader=FRAGMENT)
lit["shadows"] = 1
image = context.texture((256, 256), 4, pattern().tobytes())
image.build_mipmaps()
shadows, unshadowed = context.depth_texture((1024, 1024)), context.depth_texture((1, 1))
shadow_frame = context.framebuffer(depth_attachment=shadows)
size = (WIDTH, HEIGHT)
frame = context.framebuffer(context.renderbuffer(size, samples=4), context.depth_renderbuffer(size, samples=4))
resolved = context.simple_framebuffer(size)


def model(mesh: trimesh.Trimesh, places: list[list[float]]) -> tuple[moderngl.VertexArray, int]:
    vertices = context.buffer(np.hstack([mesh.vertices, mesh.vertex_normals]).astype("f4").tobytes())
    layout = [(vertices, "3f 3f", "position", "normal"), (context.buffer(np.array(places, "f4")), "4f/i", "place")]
    return context.vertex_array(lit, layout, context.buffer(mesh.faces.astype("u4").tobytes())), len(places)


ground = trimesh.Trimesh([[-4, -4, 0], [4, -4, 0], [4, 4, 0], [-4, 4, 0]], [[0, 1, 2], [0, 2, 3]])
rings = [[x, y, 1.0 - 0.2 * y, 1.0 if y > 0 else 0.6] for y in (1.5, -1.5) for x in (-2.4, 0.0, 2.4)]
models = [model(ground, [[0, 0, 0, 1]]), model(trimesh.creation.torus(0.8, 0.3), rings)]


def render(target: moderngl.Framebuffer, turn: tuple[float, float], perspective: float) -> None:
    target.use()
    target.clear(0.1, 0.1, 0.2)
    lit["turn"], lit["perspective"] = turn, perspective
    for array, count in models:
        array.render(instances=count)


def draw() -> Pixels:
    context.enable(moderngl.DEPTH_TEST | moderngl.BLEND | moderngl.CULL_FACE)
    image.use(0)
    unshadowed.use(1)
    render(shadow_frame, (2.0, -0.6), 0)
    shadows.use(1)
    render(frame, (0.3, -1.0), 0.8)
    context.copy_framebuffer(resolved, frame)
    return np.frombuffer(resolved.read(), np.uint8).reshape(HEIGHT, WIDTH, 3)[::-1]


finish(context.info["GL_RENDERER"], draw)
