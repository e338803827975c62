@v
#version 120
attribute vec3 tangent;
varying vec3 towards[2];
float fade = length(gl_Fog.color);
vec4 shine(gl_LightSourceParameters, vec3);
void main() {
    vec3 normal = gl_NormalMatrix * gl_Normal;
    for (int i = 0; bool more = i < 2; i += 1) {
        gl_FrontColor += shine(gl_LightSource[i], normal) * fade;
        towards[i] = refract(tangent, normal, 0.7f);
    }
    gl_TexCoord[1] = gl_TextureMatrixInverse[1] * gl_MultiTexCoord1;
    gl_ClipVertex = mat4(mat3(gl_ModelViewMatrix)) * gl_Vertex;
    gl_Position = ftransform();
}
@v
#version 120
vec4 shine(gl_LightSourceParameters light, vec3 normal) {
    return light.diffuse * pow(clamp(dot(normal, light.halfVector.xyz), 0, 1), gl_FrontMaterial.shininess);
}
@f
#extension GL_EXT_texture_array : require
struct Layer { sampler2D image; vec2 shift; };
uniform Layer layers[2];
uniform sampler1DArray ramps;
varying vec3 towards[2];
vec4 look(Layer layer) { return texture2DProj(layer.image, gl_TexCoord[1] + layer.shift.xyxy, 1.0); }
void main() {
    int i = int(towards[0].x);
    gl_FragData[i] = look(layers[i]) * gl_Color + texture1DArray(ramps, towards[i].ts);
}
