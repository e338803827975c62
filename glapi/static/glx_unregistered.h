/* Old extensions that the registry lacks, and that programs find in GL/glx.h. Tepui offers none of them. */
#ifndef GLX_NV_vertex_array_range
#define GLX_NV_vertex_array_range 1
typedef void *(*PFNGLXALLOCATEMEMORYNVPROC)(GLsizei, GLfloat, GLfloat, GLfloat);
typedef void (*PFNGLXFREEMEMORYNVPROC)(void *);
extern void *glXAllocateMemoryNV(GLsizei, GLfloat, GLfloat, GLfloat);
extern void glXFreeMemoryNV(void *);
#endif
#ifndef GLX_ARB_render_texture
#define GLX_ARB_render_texture 1
extern Bool glXBindTexImageARB(Display *, GLXPbuffer, int);
extern Bool glXReleaseTexImageARB(Display *, GLXPbuffer, int);
extern Bool glXDrawableAttribARB(Display *, GLXDrawable, const int *);
#endif
#ifndef GLX_MESA_swap_frame_usage
#define GLX_MESA_swap_frame_usage 1
typedef int (*PFNGLXGETFRAMEUSAGEMESAPROC)(Display *, GLXDrawable, float *);
typedef int (*PFNGLXBEGINFRAMETRACKINGMESAPROC)(Display *, GLXDrawable);
typedef int (*PFNGLXENDFRAMETRACKINGMESAPROC)(Display *, GLXDrawable);
typedef int (*PFNGLXQUERYFRAMETRACKINGMESAPROC)(Display *, GLXDrawable, int64_t *, int64_t *, float *);
extern int glXGetFrameUsageMESA(Display *, GLXDrawable, float *);
extern int glXBeginFrameTrackingMESA(Display *, GLXDrawable);
extern int glXEndFrameTrackingMESA(Display *, GLXDrawable);
extern int glXQueryFrameTrackingMESA(Display *, GLXDrawable, int64_t *, int64_t *, float *);
#endif
