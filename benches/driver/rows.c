/* What is measured, and the targets. docs/performance.md describes each kind of row. */
#include "bench.h"

#define BC1 .internal_format = GL_COMPRESSED_RGB_S3TC_DXT1_EXT
#define BC3 .internal_format = GL_COMPRESSED_RGBA_S3TC_DXT5_EXT
#define BC5 .internal_format = GL_COMPRESSED_RG_RGTC2
#define BC6H .internal_format = GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT
#define BC7 .internal_format = GL_COMPRESSED_RGBA_BPTC_UNORM
#define ETC2 .internal_format = GL_COMPRESSED_RGB8_ETC2
#define ETC2_RGBA .internal_format = GL_COMPRESSED_RGBA8_ETC2_EAC
#define ASTC_4X4 .internal_format = GL_COMPRESSED_RGBA_ASTC_4x4_KHR
#define ASTC_8X8 .internal_format = GL_COMPRESSED_RGBA_ASTC_8x8_KHR
#define FXT1 .internal_format = GL_COMPRESSED_RGBA_FXT1_3DFX
#define RGBA8 .internal_format = GL_RGBA8
#define RGBA16F .internal_format = GL_RGBA16F

#define BYTES .type = GL_UNSIGNED_BYTE
#define BILINEAR .filter = GL_LINEAR
#define TRILINEAR .filter = GL_LINEAR_MIPMAP_LINEAR
#define NEAR_MEMCPY .figure = OVER_MEMCPY, .limit = 1.2
#define IN_PROPORTION .figure = GROWTH, .limit = 1.5
#define NO_WASTE .figure = OVER_BYTES, .limit = 1.05
#define POOLED .pool = &COMPRESSED_DRAWS
#define FRAME(function) .frame = function, .target = 1.5, .pool = &FRAMES
#define PARALLEL .speedup = 1.7

const Pool COMPRESSED_DRAWS = {"draw compressed, geometric mean", 1.5}, FRAMES = {"frames, geometric mean", 3};

const Row ROWS[] = {
    {"decode BC1", decode, 8, BC1, BYTES},
    {"decode BC3", decode, 8, BC3, BYTES},
    {"decode BC5", decode, 8, BC5, BYTES},
    {"decode ETC2 RGB", decode, 10, ETC2, BYTES},
    {"decode ETC2 RGBA", decode, 10, ETC2_RGBA, BYTES},
    {"decode BC7", decode, 40, BC7, BYTES},
    {"decode BC6H to half floats", decode, 25, BC6H, .type = GL_HALF_FLOAT},
    {"decode ASTC 4x4", decode, 8, ASTC_4X4, BYTES},
    {"decode ASTC 8x8", decode, 8, ASTC_8X8, BYTES},
    {"decode FXT1", decode, 10, FXT1, BYTES},

    {"upload BC7 from memory", upload_from_memory, BC7, NEAR_MEMCPY},
    {"upload BC7 from a buffer", upload_from_buffer, BC7, NEAR_MEMCPY},
    {"upload ETC2 from memory", upload_from_memory, ETC2_RGBA, NEAR_MEMCPY},
    {"upload ETC2 from a buffer", upload_from_buffer, ETC2_RGBA, NEAR_MEMCPY},
    {"upload ASTC from memory", upload_from_memory, ASTC_4X4, NEAR_MEMCPY},
    {"upload ASTC from a buffer", upload_from_buffer, ASTC_4X4, NEAR_MEMCPY},

    {"host mode: upload ETC2", upload_to_host, 4, ETC2_RGBA, .on_host = true},
    {"host mode: upload ASTC", upload_to_host, 4, ASTC_4X4, .on_host = true},

    {"convert RGB8 to RGBA8", convert, 3, RGBA8, .format = GL_RGB, BYTES},
    {"convert 565 to RGBA8", convert, 3, RGBA8, .format = GL_RGB, .type = GL_UNSIGNED_SHORT_5_6_5},
    {"convert float to RGBA16F", convert, 3, RGBA16F, .format = GL_RGBA, .type = GL_FLOAT},
    {"convert float to RGBA8", convert, 3, RGBA8, .format = GL_RGBA, .type = GL_FLOAT},
    {"convert nothing", convert, 1, RGBA8, .format = GL_RGBA, BYTES},
    {"mipmap RGBA8", generate_mipmap, 3, RGBA8},

    {"compress BC1", compress, 3, PSNR, BC1, .format = GL_RGB},
    {"compress BC3", compress, 3, PSNR, BC3, .format = GL_RGBA},
    {"compress BC5", compress, 3, PSNR, BC5, .format = GL_RG},
    {"compress BC7, opaque", compress, 3, PSNR, BC7, .format = GL_RGB},
    {"compress BC7 with alpha", compress, 3, PSNR, BC7, .format = GL_RGBA},
    {"compress FXT1, opaque", compress, 3, PSNR, FXT1, .format = GL_RGB},
    {"compress FXT1 with alpha", compress, 3, PSNR, FXT1, .format = GL_RGBA},

    {"call glCompressedTexSubImage2D", patch_one_block, 2, BC1},
    {"call glBindTexture", bind_texture, .target = 1},
    {"call glGetError", get_error, .target = 1},

    {"process: upload, read back", upload_once, 20, PEAK_MIB, 10, .whole_process = true, BC1, BYTES},
    {"process: draw a first frame", first_frame, 10, .whole_process = true},

    {"scale: patch a larger texture", patch_growth, BC1, IN_PROPORTION},
    {"scale: decode ten times as much", decode_growth, ETC2, BYTES, IN_PROPORTION},
    {"scale: decode ten times the FXT1", decode_growth, FXT1, BYTES, .figure = GROWTH, .limit = 1.3},
    {"scale: convert ten times as much", convert_growth, RGBA8, .format = GL_RGBA, .type = GL_FLOAT, IN_PROPORTION},
    {"memory of 4 MiB of ASTC", texture_memory, ASTC_4X4, .layers = 4, NO_WASTE},
    {"memory of 40 MiB of ETC2", texture_memory, ETC2_RGBA, .layers = 40, NO_WASTE},

    {"draw RGBA8, bilinear", full_screen_quad, 1, RGBA8, BILINEAR},
    {"draw RGBA8, trilinear", full_screen_quad, 1, RGBA8, TRILINEAR},
    {"draw BC1, bilinear", full_screen_quad, POOLED, BC1, BILINEAR},
    {"draw BC1, trilinear", full_screen_quad, POOLED, BC1, TRILINEAR},
    {"draw BC7, bilinear", full_screen_quad, POOLED, BC7, BILINEAR},
    {"draw BC7, trilinear", full_screen_quad, POOLED, BC7, TRILINEAR},
    {"draw ETC2, bilinear", full_screen_quad, POOLED, ETC2, BILINEAR},
    {"draw ETC2, trilinear", full_screen_quad, POOLED, ETC2, TRILINEAR},
    {"draw ASTC 4x4, bilinear", full_screen_quad, POOLED, ASTC_4X4, BILINEAR},
    {"draw ASTC 4x4, trilinear", full_screen_quad, POOLED, ASTC_4X4, TRILINEAR},
    {"draw 10,000 small quads", small_draws, .target = 1},
    {"draw 10,000 glBegin triangles", immediate_triangles, 1.5, .is_legacy = true},
    {"draw blended pixels", blended_pixels, 1.5, .is_legacy = true},

    {"frame small objects", FRAME(small_objects), PARALLEL},
    {"frame large mesh", FRAME(large_mesh), PARALLEL},
    {"frame instancing", FRAME(instancing), PARALLEL},
    {"frame skinning", FRAME(skinning), PARALLEL},
    {"frame PBR with shadows", FRAME(physical_shading), PARALLEL},
    {"frame PBR multisampled", FRAME(multisampled_shading), PARALLEL},
    {"frame deferred", FRAME(deferred_shading), PARALLEL},
    {"frame blur chain", FRAME(blur_chain), PARALLEL},
    {"frame ray marching", FRAME(ray_marching), PARALLEL},
    {"frame volume", FRAME(volume), PARALLEL},
    {"frame widgets", FRAME(widgets), PARALLEL},
    {"frame particles", FRAME(particles), PARALLEL},
    {"frame foliage", FRAME(foliage), PARALLEL},
    {"frame paths", FRAME(paths), PARALLEL},
    {"frame wireframe", FRAME(wireframe), PARALLEL},
    {"frame line plot", FRAME(line_plot), PARALLEL},
    {"frame point cloud", FRAME(point_cloud), PARALLEL},
    {"frame tiny, read back", FRAME(tiny_frames)},
};

const size_t ROW_COUNT = COUNT(ROWS);
