// Table mountains over a sea of cloud, traced ray by ray. Every surface takes its detail from the compressed array.
// demo.c defines RESOLUTION.

uniform sampler2DArray materials;
in vec2 screen;
out vec4 color;

const float ROCK = 0.0, FOREST = 1.0, CLOUD = 2.0, WATER = 3.0;
const vec3 EYE = vec3(0.0, 1.45, 0.0);
const vec3 SUN = normalize(vec3(-0.88, 0.24, -0.22));
const vec3 SUNLIGHT = vec3(2.5, 1.62, 0.95);
const vec3 SKYLIGHT = vec3(0.20, 0.28, 0.48);
const float FOCAL_LENGTH = 3.7;
const float PIXEL = 2.0 / RESOLUTION.y / FOCAL_LENGTH; // as an angle
const float SUMMIT = 2.3, CLOUD_TOP = 0.75, FAR = 45.0;

// `scale` is in repeats per unit, and `blur` in units.
vec3 material(float layer, vec2 place, float scale, float blur) {
    return textureLod(materials, vec3(place * scale, layer), log2(blur * scale * 512.0)).rgb;
}

float noise(vec2 place) {
    vec2 cell = floor(place), within = smoothstep(0.0, 1.0, place - cell);
    vec4 corners = fract((cell.x + vec4(0, 1, 0, 1)) * 0.1031 + (cell.y + vec4(0, 0, 1, 1)) * 0.3713);
    corners = fract(corners * (corners * 331.7 + 17.3));
    vec2 columns = mix(corners.xy, corners.zw, within.y);
    return mix(columns.x, columns.y, within.x) - 0.5;
}

// How far outside the nearest mountain's rim a place on the map lies.
float rim(vec2 place) {
    float near = length((place - vec2(2.3, 9.6)) * vec2(0.68, 1.0)) - 2.0;
    float tower = length(place - vec2(-1.75, 10.4)) - 0.32;
    float middle = length((place - vec2(-9.5, 21.0)) * vec2(0.55, 1.0)) - 1.7;
    float distant = length((place - vec2(-4.5, 36.0)) * vec2(0.6, 1.0)) - 1.3;
    return min(min(near, tower), min(middle, distant));
}

// An estimate of the distance to the ground.
float ground(vec3 point) {
    float outside = rim(point.xz);
    if (outside > 1.6) return max(outside - 1.2, 0.5 * point.y);
    vec2 turned = mat2(0.8, 0.6, -0.6, 0.8) * point.xz;
    float broad = noise(turned * 1.1), buttress = abs(noise(turned * 2.9 + point.y * 0.15));
    float flutes = noise(point.xz * 9.0 + point.y * 0.5);
    outside += 0.55 * broad - 0.36 * buttress + 0.06 * flutes;
    float ledges = 0.045 * noise(vec2(point.y * 9.0, broad * 3.0)) + 0.07 * (point.y - 1.5);
    float top = point.y - 2.08 + 0.14 * broad - 0.12 * buttress + 0.03 * flutes + 0.02 * point.x;
    float cliff = max(outside + ledges, top);
    float slope = 0.7 * (point.y - 0.98 + 0.62 * outside + 0.3 * broad);
    return 0.62 * min(cliff, max(slope, point.y - 1.3));
}

// The distance to the ground along a ray, and how much of the pixel the ground covers.
vec2 trace(vec3 ray) {
    float limit = min(FAR, ((ray.y > 0.0 ? SUMMIT : 0.1) - EYE.y) / ray.y);
    float reach = 5.0, closest = 1.0, closest_reach = FAR;
    for (int step = 0; step < 120 && reach < limit; step++) {
        float gap = ground(EYE + ray * reach), in_pixels = gap / (PIXEL * reach);
        if (in_pixels < closest) {
            closest = in_pixels;
            closest_reach = reach;
        }
        if (in_pixels < 0.25) return vec2(reach, 1.0);
        reach += gap;
    }
    return vec2(closest_reach, (1.0 - closest) / 0.75);
}

float sunshine(vec3 point) {
    float light = 1.0, reach = 0.04;
    for (int step = 0; step < 18 && light > 0.0; step++) {
        float gap = ground(point + SUN * reach);
        light = min(light, 14.0 * gap / reach);
        reach += clamp(gap, 0.04, 0.6);
    }
    return smoothstep(0.0, 1.0, light);
}

vec3 haze(vec3 ray) {
    return mix(vec3(0.62, 0.56, 0.66), vec3(1.35, 0.86, 0.52), smoothstep(-0.45, 0.6, -ray.x));
}

vec3 sky(vec3 ray) {
    float height = max(ray.y, 0.0);
    vec3 light = mix(vec3(0.045, 0.15, 0.42), haze(ray), exp(-height * 8.5));
    vec2 overhead = ray.xz / (height + 0.07) * vec2(0.6, 1.3);
    float wisps = smoothstep(0.5, 0.95, material(CLOUD, overhead + 3.0, 0.13, 0.02).g);
    return mix(light, 1.05 * haze(ray) + vec3(0.15, 0.08, 0.05), 0.75 * wisps * smoothstep(0.02, 0.14, height));
}

vec3 shade(vec3 ray, float reach) {
    vec3 point = EYE + ray * reach, normal = vec3(0.0);
    float blur = PIXEL * reach;
    for (int corner = 0; corner < 4; corner++) {
        vec3 offset = vec3(ivec3(corner + 3 >> 1, corner >> 1, corner) & 1) * 2.0 - 1.0;
        normal += offset * ground(point + offset * blur * 0.7);
    }
    normal = normalize(normal);

    vec2 face = vec2(point.x + 0.6 * point.z, point.y);
    vec3 rock = material(ROCK, face, 0.3, blur) * (0.55 + 0.7 * material(ROCK, face.yx, 0.24, blur).g);
    vec3 forest = material(FOREST, vec2(point.x, point.z * 0.5 + point.y), 0.8, blur) * 0.72;
    vec3 surface = mix(rock, forest, smoothstep(0.35, 0.6, normal.y + forest.g - 0.27));

    float drop = 2.1 - point.y;
    float off_centre = abs(point.x - 1.05 + 0.012 * sin(drop * 7.0)) / (0.016 + 0.045 * drop);
    vec3 water = material(WATER, point.xy, 0.9, blur);
    float waterfall = smoothstep(0.0, 0.7, 0.35 + water.r - off_centre) * smoothstep(0.02, 0.1, drop);
    surface = mix(surface, water, waterfall);

    float openness = clamp(ground(point + normal * 0.2) / 0.11, 0.25, 1.0);
    float sun = max(dot(normal, SUN), 0.0) * sunshine(point + normal * 0.02);
    vec3 from_clouds = vec3(0.26, 0.20, 0.19) * (0.5 - 0.5 * normal.y);
    vec3 light = SUNLIGHT * sun + (SKYLIGHT * (0.9 + 0.5 * normal.y) + from_clouds) * openness + 0.45 * waterfall;
    return mix(haze(ray), surface * surface * light, exp(-reach * reach * 0.0009));
}

float cloud_height(vec2 place, float blur) {
    return 0.52 * material(CLOUD, place, 0.085, blur).g + 0.26 * material(CLOUD, place.yx, 0.31, blur).g;
}

// Lays the clouds between the eye and `reach` over what is behind them.
vec3 add_clouds(vec3 behind, vec3 ray, float reach) {
    if (ray.y > -0.002) return behind;
    const int STEPS = 48;
    float entry = (CLOUD_TOP - EYE.y) / ray.y, stride = -CLOUD_TOP / ray.y / float(STEPS);
    float along = entry + stride * fract(dot(gl_FragCoord.xy, vec2(0.7549, 0.5698))), clear = 1.0;
    vec3 gathered = vec3(0.0);
    for (int step = 0; step < STEPS && along < reach && clear > 0.01; step++, along += stride) {
        vec3 point = EYE + ray * along;
        float blur = 2.5 * PIXEL * along, height = cloud_height(point.xz, blur);
        float opacity = 0.6 * smoothstep(-0.03, 0.09, height - point.y) * min((reach - along) * 2.5, 1.0);
        float sun = smoothstep(-0.08, 0.09, height - cloud_height(point.xz + SUN.xz * 0.12, blur));
        sun *= smoothstep(0.15, 0.55, height) * (0.25 + 0.75 * smoothstep(-0.6, 1.2, rim(point.xz + SUN.xz * 1.5)));
        vec3 light = vec3(0.13, 0.18, 0.34) * (0.5 + 1.5 * height) + 0.55 * SUNLIGHT * sun;
        gathered += clear * opacity * mix(haze(ray), light, exp(-along * 0.035));
        clear *= 1.0 - opacity;
    }
    return gathered + clear * behind;
}

void main() {
    vec3 ray = normalize(vec3(screen.x * RESOLUTION.x / RESOLUTION.y, screen.y - 0.12, FOCAL_LENGTH));
    vec2 hit = trace(ray);
    vec3 light = sky(ray);
    if (hit.y > 0.0) light = mix(light, shade(ray, hit.x), hit.y);
    light = add_clouds(light, ray, hit.y > 0.5 ? hit.x : 1000.0);

    light *= 1.0 - 0.12 * dot(screen, screen);
    vec3 exposed = pow(1.0 - exp(-1.7 * light), vec3(1.0 / 2.2));
    color = vec4(mix(exposed, smoothstep(0.0, 1.0, exposed), 0.45), 1.0);
}
