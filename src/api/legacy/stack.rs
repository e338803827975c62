//! The attribute stacks.

use crate::api::prelude::*;

pub fn glPushAttrib(context: &mut Context, mask: GLbitfield) -> Result<()> {
    context.push_attributes(mask)
}

pub fn glPopAttrib(context: &mut Context) -> Result<()> {
    context.pop_attributes()
}

pub fn glPushClientAttrib(context: &mut Context, mask: GLbitfield) -> Result<()> {
    context.push_client_attributes(mask)
}

pub fn glPopClientAttrib(context: &mut Context) -> Result<()> {
    context.pop_client_attributes()
}
