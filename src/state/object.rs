//! Named objects, and the tables that find them.

use crate::{Result, gl_error};
use atomic_refcell::{AtomicRef, AtomicRefCell, AtomicRefMut};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{Arc, Weak};
use tepui_base::memory;

/// The state of one kind of object.
pub trait ObjectKind: Sized {
    /// What messages call it.
    const NOUN: &'static str;

    /// Called for each new object.
    fn created(_object: &Object<Self>) {}

    /// Called when the last reference to the object goes.
    fn deleted(&mut self, _name: u32, _label: &str) {}
}

struct Inner<T: ObjectKind> {
    name: u32,
    label: AtomicRefCell<String>,
    state: AtomicRefCell<T>,
}

impl<T: ObjectKind> Drop for Inner<T> {
    fn drop(&mut self) {
        self.state.get_mut().deleted(self.name, self.label.get_mut());
    }
}

/// A counted reference to an object, which lives on after its name is deleted while anything is bound to it.
///
/// Each call holds its share group's lock, so borrows of different threads never meet. Borrowing one object twice,
/// once mutably, panics instead of hanging. It displays as `texture 3 "label"`.
pub struct Object<T: ObjectKind>(Arc<Inner<T>>);

impl<T: ObjectKind> Object<T> {
    pub fn new(name: u32, state: T) -> Self {
        let object = Self(Arc::new(Inner { name, label: AtomicRefCell::default(), state: AtomicRefCell::new(state) }));
        T::created(&object);
        object
    }

    pub fn downgrade(&self) -> WeakObject<T> {
        WeakObject(Arc::downgrade(&self.0))
    }

    /// Tells it from all other objects that exist.
    #[inline]
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    #[inline]
    pub fn name(&self) -> u32 {
        self.0.name
    }

    #[inline]
    pub fn borrow(&self) -> AtomicRef<'_, T> {
        self.0.state.borrow()
    }

    #[inline]
    pub fn borrow_mut(&self) -> AtomicRefMut<'_, T> {
        self.0.state.borrow_mut()
    }

    pub fn label(&self) -> &AtomicRefCell<String> {
        &self.0.label
    }
}

/// A reference that does not keep its object alive.
pub struct WeakObject<T: ObjectKind>(Weak<Inner<T>>);

impl<T: ObjectKind> WeakObject<T> {
    pub fn upgrade(&self) -> Option<Object<T>> {
        self.0.upgrade().map(Object)
    }
}

/// The name in a binding point, where 0 is none.
pub fn name_of<T: ObjectKind>(binding: &Option<Object<T>>) -> u32 {
    binding.as_ref().map_or(0, Object::name)
}

/// Empties a binding point if it holds `object`.
pub fn unbind<T: ObjectKind>(binding: &mut Option<Object<T>>, object: &Object<T>) {
    binding.take_if(|bound| bound == object);
}

impl<T: ObjectKind> Clone for Object<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Identity, not equal state.
impl<T: ObjectKind> PartialEq for Object<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: ObjectKind> fmt::Display for Object<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", T::NOUN, self.name())?;
        match self.label().borrow().as_str() {
            "" => Ok(()),
            label => write!(f, " {label:?}"),
        }
    }
}

/// Whether binding a name that no `glGen` call returned creates an object. Only the core profile refuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnreservedNames {
    Accept,
    Refuse,
}

/// One name space. A name is free, reserved by `glGen`, or an object's.
pub struct NameSpace<T: ObjectKind> {
    slots: FxHashMap<u32, Option<Object<T>>>,
    last: u32,
}

impl<T: ObjectKind> Default for NameSpace<T> {
    fn default() -> Self {
        Self { slots: FxHashMap::default(), last: 0 }
    }
}

impl<T: ObjectKind> NameSpace<T> {
    /// Makes sure that `count` more objects fit.
    pub(crate) fn make_room(&mut self, count: usize) -> Result<()> {
        memory::check_room(count.saturating_mul(2 * size_of::<Inner<T>>()))?;
        Ok(self.slots.try_reserve(count)?)
    }

    /// Fills `names` with fresh ones. Names count upwards, so a stale one is an error and not some newer object.
    pub fn reserve(&mut self, names: &mut [impl From<u32>]) -> Result<()> {
        self.make_room(names.len())?;
        for name in names {
            while self.last == 0 || self.slots.contains_key(&self.last) {
                self.last = self.last.wrapping_add(1);
            }
            *name = self.last.into();
            self.slots.insert(self.last, None);
            self.last = self.last.wrapping_add(1);
        }
        Ok(())
    }

    /// Fills `names` with those of new objects.
    pub fn create(&mut self, names: &mut [impl From<u32> + Into<u32> + Copy], state: impl Fn() -> T) -> Result<()> {
        self.reserve(names)?;
        let names = || names.iter().copied().map(Into::into);
        let created = names().try_for_each(|name| memory::check().map(|()| drop(self.insert(name, state()))));
        Ok(created.inspect_err(|_| names().for_each(|name| drop(self.remove(name))))?)
    }

    /// For a name that is reserved, or has had room made for it.
    pub fn insert(&mut self, name: u32, state: T) -> Object<T> {
        let object = Object::new(name, state);
        // `HashMap::insert` may grow the table even for a key that it has.
        *self.slots.entry(name).or_default() = Some(object.clone());
        object
    }

    #[inline]
    pub fn get(&self, name: u32) -> Option<&Object<T>> {
        self.slots.get(&name)?.as_ref()
    }

    pub fn is_reserved(&self, name: u32) -> bool {
        matches!(self.slots.get(&name), Some(None))
    }

    /// The object of this name, or `GL_INVALID_OPERATION`.
    pub fn find(&self, name: u32) -> Result<Object<T>> {
        self.get(name).cloned().ok_or_else(|| match self.is_reserved(name) {
            true => gl_error!(InvalidOperation, "{} {name} has only a name so far; bind it once to create it", T::NOUN),
            false => gl_error!(InvalidOperation, "there is no {} {name}; it was never created, or is deleted", T::NOUN),
        })
    }

    /// The object of this name, which its first binding creates.
    #[inline]
    pub fn find_or_create(&mut self, name: u32, rule: UnreservedNames, state: impl FnOnce() -> T) -> Result<Object<T>> {
        match self.slots.get(&name) {
            Some(Some(object)) => Ok(object.clone()),
            None if rule == UnreservedNames::Refuse => {
                Err(gl_error!(InvalidOperation, "{} name {name} does not come from glGen*, or is deleted", T::NOUN))
            }
            _ => self.make_room(1).map(|()| self.insert(name, state())),
        }
    }

    /// Frees the name, and returns its object if it has one.
    pub fn remove(&mut self, name: u32) -> Option<Object<T>> {
        self.slots.remove(&name)?
    }
}
