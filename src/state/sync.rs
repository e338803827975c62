//! Sync objects. Making a fence paints the pending pass, so it is signalled from the start.

use crate::object::{Object, ObjectKind};
use crate::{Context, ErrorCode, Result, StateValue, ensure, enums, gl};

pub struct Fence;

impl ObjectKind for Fence {
    const NOUN: &'static str = "sync object";
}

impl Context {
    pub fn create_fence(&mut self, condition: u32, flags: u32) -> Result<u32> {
        if condition != gl::SYNC_GPU_COMMANDS_COMPLETE {
            let only = gl::EnumName(gl::SYNC_GPU_COMMANDS_COMPLETE).to_string();
            return Err(enums::not_one_of("condition", condition, &mut [only].into_iter()));
        }
        ensure!(flags == 0, InvalidValue, "flags is {flags:#x}, but must be 0");
        let mut name = [0];
        self.shared.fences.borrow_mut().create(&mut name, || Fence)?;
        Ok(name[0])
    }

    /// A `GLsync` is a name in a pointer's clothes, so a stale one is harmless.
    pub fn fence(&self, handle: usize) -> Result<Object<Fence>> {
        let name = u32::try_from(handle);
        ensure!(name.is_ok(), InvalidValue, "{handle:#x} is no sync object");
        let found = self.shared.fences.borrow().find(name.unwrap_or_default());
        found.map_err(|error| error.with_code(ErrorCode::InvalidValue))
    }

    pub fn delete_fence(&mut self, handle: usize) -> Result<()> {
        if handle != 0 {
            let name = self.fence(handle)?.name();
            self.shared.fences.borrow_mut().remove(name);
        }
        Ok(())
    }

    pub fn client_wait_fence(&self, handle: usize, flags: u32) -> Result<u32> {
        self.fence(handle)?;
        let known = flags & !gl::SYNC_FLUSH_COMMANDS_BIT == 0;
        ensure!(known, InvalidValue, "flags is {flags:#x}, but must be 0 or GL_SYNC_FLUSH_COMMANDS_BIT");
        Ok(gl::ALREADY_SIGNALED)
    }

    pub fn wait_fence(&self, handle: usize, flags: u32, timeout: u64) -> Result<()> {
        self.fence(handle)?;
        ensure!(flags == 0, InvalidValue, "flags is {flags:#x}, but must be 0");
        ensure!(timeout == gl::TIMEOUT_IGNORED, InvalidValue, "timeout is {timeout}, but must be GL_TIMEOUT_IGNORED");
        Ok(())
    }

    pub fn fence_parameter(&self, handle: usize, pname: u32) -> Result<StateValue> {
        self.fence(handle)?;
        Ok(match pname {
            gl::OBJECT_TYPE => gl::SYNC_FENCE.into(),
            gl::SYNC_STATUS => gl::SIGNALED.into(),
            gl::SYNC_CONDITION => gl::SYNC_GPU_COMMANDS_COMPLETE.into(),
            gl::SYNC_FLAGS => 0.into(),
            _ => return Err(enums::unknown("pname", pname)),
        })
    }
}
