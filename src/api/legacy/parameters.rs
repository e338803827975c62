//! The parameters of the fixed stages.

use crate::api::prelude::*;
use tepui_state::Parameter;
use tepui_state::legacy::parameter_count;

/// A type in which a command takes a parameter's values.
trait Given: Copy {
    fn pass(values: &[Self], set: impl FnOnce(Parameter) -> Result<()>) -> Result<()>;
}

impl Given for GLint {
    fn pass(values: &[Self], set: impl FnOnce(Parameter) -> Result<()>) -> Result<()> {
        set(Parameter::Integers(values))
    }
}

impl Given for GLfloat {
    fn pass(values: &[Self], set: impl FnOnce(Parameter) -> Result<()>) -> Result<()> {
        set(Parameter::Floats(values))
    }
}

impl Given for GLdouble {
    fn pass(values: &[Self], set: impl FnOnce(Parameter) -> Result<()>) -> Result<()> {
        set(Parameter::Floats(&Vec::from_iter(values.iter().map(|&value| value as f32))))
    }
}

/// For each type, a command that takes one value and one that takes a pointer.
macro_rules! setters {
    ($($method:ident $leading:tt { $(fn $single:ident / fn $vector:ident: $type:ty;)+ })+) => {
        $($(setters!(@pair $method $leading $single $vector $type);)+)+
    };
    (@pair $method:ident ($($which:ident)?) $single:ident $vector:ident $type:ty) => {
        pub fn $single(context: &mut Context, $($which: GLenum,)? pname: GLenum, param: $type) -> Result<()> {
            Given::pass(&[param], |param| context.$method($($which,)? pname, param))
        }

        pub unsafe fn $vector(context: &mut Context, $($which: GLenum,)? pname: GLenum, v: *const $type) -> Result<()> {
            // SAFETY: the command's contract.
            let values = unsafe { client::values("params", v, parameter_count(pname))? };
            Given::pass(&values[..], |param| context.$method($($which,)? pname, param))
        }
    };
}

setters! {
    set_light(light) {
        fn glLightf / fn glLightfv: GLfloat;
        fn glLighti / fn glLightiv: GLint;
    }
    set_light_model() {
        fn glLightModelf / fn glLightModelfv: GLfloat;
        fn glLightModeli / fn glLightModeliv: GLint;
    }
    set_material(face) {
        fn glMaterialf / fn glMaterialfv: GLfloat;
        fn glMateriali / fn glMaterialiv: GLint;
    }
    set_fog() {
        fn glFogf / fn glFogfv: GLfloat;
        fn glFogi / fn glFogiv: GLint;
    }
    set_generator(coord) {
        fn glTexGend / fn glTexGendv: GLdouble;
        fn glTexGenf / fn glTexGenfv: GLfloat;
        fn glTexGeni / fn glTexGeniv: GLint;
    }
    set_environment(target) {
        fn glTexEnvf / fn glTexEnvfv: GLfloat;
        fn glTexEnvi / fn glTexEnviv: GLint;
    }
    set_point_parameter() {
        fn glPointParameterf / fn glPointParameterfv: GLfloat;
        fn glPointParameteri / fn glPointParameteriv: GLint;
    }
}

macro_rules! getters {
    ($(fn $name:ident -> $type:ty = $method:ident;)+) => {$(
        pub unsafe fn $name(context: &mut Context, which: GLenum, pname: GLenum, params: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            unsafe { client::answer(params, context.$method(which, pname)?) }
        }
    )+};
}

getters! {
    fn glGetLightfv -> GLfloat = light_parameter;
    fn glGetLightiv -> GLint = light_parameter;
    fn glGetMaterialfv -> GLfloat = material_parameter;
    fn glGetMaterialiv -> GLint = material_parameter;
    fn glGetTexGendv -> GLdouble = generator_parameter;
    fn glGetTexGenfv -> GLfloat = generator_parameter;
    fn glGetTexGeniv -> GLint = generator_parameter;
    fn glGetTexEnvfv -> GLfloat = environment_parameter;
    fn glGetTexEnviv -> GLint = environment_parameter;
}

pub fn glShadeModel(context: &mut Context, mode: GLenum) -> Result<()> {
    context.legacy.lighting.shade_model = context.api.parse("mode", mode)?;
    Ok(())
}

pub fn glColorMaterial(context: &mut Context, face: GLenum, mode: GLenum) -> Result<()> {
    context.set_color_material(face, mode)
}

pub fn glClampColor(context: &mut Context, target: GLenum, clamp: GLenum) -> Result<()> {
    context.set_clamp(target, clamp)
}

pub fn glAlphaFunc(context: &mut Context, func: GLenum, reference: GLfloat) -> Result<()> {
    context.legacy.coloring.alpha_test = (context.api.parse("func", func)?, reference);
    Ok(())
}

pub fn glLineStipple(context: &mut Context, factor: GLint, pattern: GLushort) -> Result<()> {
    context.legacy.coloring.line_stipple = (factor.clamp(1, 256) as u16, pattern);
    Ok(())
}

pub fn glClearIndex(context: &mut Context, index: GLfloat) -> Result<()> {
    context.legacy.coloring.clear_index = index;
    Ok(())
}

pub fn glIndexMask(context: &mut Context, mask: GLuint) -> Result<()> {
    context.legacy.coloring.index_mask = mask;
    Ok(())
}
