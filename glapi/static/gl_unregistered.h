/* Old names that the registry lacks, and that programs find in GL/gl.h. Tepui offers neither extension. */
#define GL_ALL_CLIENT_ATTRIB_BITS 0xFFFFFFFF
#ifndef GL_MESA_packed_depth_stencil
#define GL_MESA_packed_depth_stencil 1
#define GL_DEPTH_STENCIL_MESA 0x8750
#define GL_UNSIGNED_INT_24_8_MESA 0x8751
#define GL_UNSIGNED_INT_8_24_REV_MESA 0x8752
#define GL_UNSIGNED_SHORT_15_1_MESA 0x8753
#define GL_UNSIGNED_SHORT_1_15_REV_MESA 0x8754
#endif
#ifndef GL_ATI_blend_equation_separate
#define GL_ATI_blend_equation_separate 1
#define GL_ALPHA_BLEND_EQUATION_ATI 0x883D
typedef void (*PFNGLBLENDEQUATIONSEPARATEATIPROC)(GLenum, GLenum);
extern void glBlendEquationSeparateATI(GLenum, GLenum);
#endif
