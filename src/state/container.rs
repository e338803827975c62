//! Objects that belong to one context, of which exactly one is bound: vertex arrays and transform feedback objects.

use crate::object::{NameSpace, ObjectKind, UnreservedNames};
use crate::{Object, Result};

/// An object's state while it is not bound.
#[derive(Default)]
pub struct Parked<T>(Box<T>);

impl<T: ObjectKind> ObjectKind for Parked<T> {
    const NOUN: &'static str = T::NOUN;
}

/// The bound object's state is kept here in the open, so draws reach it without borrowing.
pub struct Containers<T: ObjectKind> {
    pub names: NameSpace<Parked<T>>,
    pub bound: Box<T>,
    bound_object: Object<Parked<T>>,
    default: Object<Parked<T>>,
}

impl<T: ObjectKind + Default> Default for Containers<T> {
    fn default() -> Self {
        let default = Object::new(0, Parked::default());
        Self { names: NameSpace::default(), bound: Box::default(), bound_object: default.clone(), default }
    }
}

impl<T: ObjectKind + Default> Containers<T> {
    #[inline]
    pub fn bound_name(&self) -> u32 {
        self.bound_object.name()
    }

    /// The name is 0, or comes from a `glGen` or `glCreate` call.
    pub fn bind(&mut self, name: u32) -> Result<()> {
        if name != self.bound_name() {
            let object = match name {
                0 => self.default.clone(),
                _ => self.names.find_or_create(name, UnreservedNames::Refuse, Parked::default)?,
            };
            std::mem::swap(&mut self.bound, &mut self.bound_object.borrow_mut().0);
            std::mem::swap(&mut self.bound, &mut object.borrow_mut().0);
            self.bound_object = object;
        }
        Ok(())
    }

    pub fn delete(&mut self, name: u32) -> Result<()> {
        if name == self.bound_name() {
            self.bind(0)?;
        }
        self.names.remove(name);
        Ok(())
    }

    /// Runs `action` on an object, bound or not. The name 0 is the default object.
    pub fn with<R>(&mut self, name: u32, action: impl FnOnce(&mut T) -> Result<R>) -> Result<R> {
        match name {
            _ if name == self.bound_name() => action(&mut self.bound),
            0 => action(&mut self.default.borrow_mut().0),
            _ => action(&mut self.names.find(name)?.borrow_mut().0),
        }
    }
}
