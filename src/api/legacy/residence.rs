//! Texture priorities. They are kept for queries; every texture is resident.

use crate::api::prelude::*;

pub unsafe fn glPrioritizeTextures(context: &mut Context, n: i32, names: *const u32, values: *const f32) -> Result<()> {
    // SAFETY: the command's contract.
    let (names, priorities) = unsafe { (client::names(n, names)?, client::values("priorities", values, n as usize)?) };
    let textures = context.shared.textures.borrow();
    for (texture, priority) in
        names.iter().zip(priorities.iter()).filter_map(|(&name, it)| Some((textures.get(name)?, it)))
    {
        texture.borrow_mut().parameters.priority = priority.clamp(0.0, 1.0);
    }
    Ok(())
}

/// The array of answers is written only if some texture is not resident.
pub unsafe fn glAreTexturesResident(context: &mut Context, n: i32, names: *const u32, _: *mut u8) -> Result<bool> {
    let textures = context.shared.textures.borrow();
    // SAFETY: the command's contract.
    let names = unsafe { client::names(n, names)? };
    for &name in names.iter() {
        ensure!(textures.get(name).is_some(), InvalidValue, "{name} is not the name of a texture");
    }
    Ok(true)
}
