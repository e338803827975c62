// Shows any texture: upright in the middle, and tiled over a floor that runs through its mipmaps to the horizon.
// demo.c defines RESOLUTION, VOLUME, SRGB and BOTTOM_UP.

#if VOLUME
uniform sampler3D picture;
#else
uniform sampler2DArray picture;
#endif
in vec2 screen;
out vec4 color;

const vec3 BACKDROP = vec3(0.09, 0.10, 0.13);
const float HORIZON = 0.25;

// `place` runs from the lower left corner to the upper right one.
vec3 look_up(vec2 place) {
    vec4 texel = texture(picture, vec3(place.x, BOTTOM_UP == 1 ? place.y : 1.0 - place.y, 0.5 * float(VOLUME)));
    return mix(BACKDROP, SRGB == 1 ? pow(texel.rgb, vec3(1.0 / 2.2)) : texel.rgb, texel.a);
}

void main() {
    vec2 size = vec2(textureSize(picture, 0).xy);
    vec2 card = size / max(size.x / 2.0, size.y) * 1.4;
    vec2 point = screen * vec2(RESOLUTION.x / RESOLUTION.y, 1.0);

    float depth = 1.0 / max(HORIZON - point.y, 0.01);
    vec3 ground = look_up(vec2(point.x, 2.0) * depth / card * 1.5);
    vec3 scene = mix(BACKDROP, ground, 0.55 * smoothstep(0.0, 1.25, HORIZON - point.y));

    vec2 outside = abs(point) - card / 2.0;
    float edge = max(outside.x, outside.y);
    scene *= 0.35 + 0.65 * smoothstep(0.0, 0.25, length(max(outside, 0.0)));
    vec3 framed = mix(look_up(point / card + 0.5), vec3(0.92), step(0.0, edge));
    color = vec4(mix(framed, scene, step(0.015, edge)), 1.0);
}
