//! Gives libraries back their variables that are named like our functions.
//!
//! A loader such as `PFNGLCLEARPROC glClear;` in a plug-in is a global symbol. With Tepui preloaded, the dynamic linker
//! binds it to our function, and the first store to it crashes. Each library's `_init` calls `__gmon_start__`, if there
//! is one, after its relocation and before its constructors. That is where the wrong addresses are put right.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ops::Range;
use std::slice;

use libc::{Elf64_Phdr, Elf64_Sym, PF_W, PT_DYNAMIC, PT_GNU_RELRO, PT_LOAD};

const DT_STRTAB: usize = 5;
const DT_SYMTAB: usize = 6;
const DT_RELA: usize = 7;
const DT_RELASZ: usize = 8;
const DT_RELACOUNT: usize = 0x6fff_fff9;
const STT_OBJECT: u8 = 1;
/// `R_*_64` and `R_*_GLOB_DAT`, which store a symbol's address.
const ADDRESS_KINDS: [u32; 2] = if cfg!(target_arch = "x86_64") { [1, 6] } else { [257, 1025] };

#[repr(C)]
struct Rela {
    offset: usize,
    kind: u32,
    symbol: u32,
    addend: isize,
}

/// A program or a library, as the dynamic linker has mapped it.
#[derive(Clone, Copy)]
struct LoadedObject {
    base: usize,
    name: *const c_char,
    headers: &'static [Elf64_Phdr],
}

impl LoadedObject {
    /// The caller keeps it loaded.
    fn holding(address: usize) -> Option<Self> {
        type Search = (usize, Option<LoadedObject>);
        unsafe extern "C" fn visit(info: *mut libc::dl_phdr_info, _: usize, search: *mut c_void) -> c_int {
            // SAFETY: `dl_iterate_phdr` describes a loaded object, and passes on the pointer that it is given below.
            let (info, (address, found)) = unsafe { (&*info, &mut *search.cast::<Search>()) };
            // SAFETY: the headers are mapped with the object.
            let headers = unsafe { slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into()) };
            let object = LoadedObject { base: info.dlpi_addr as usize, name: info.dlpi_name, headers };
            *found = object.segment(PT_LOAD, *address).map(|_| object);
            found.is_some().into()
        }
        let mut search: Search = (address, None);
        // SAFETY: `visit` takes this type.
        unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut search).cast()) };
        search.1
    }

    fn span(&self, header: &Elf64_Phdr) -> Range<usize> {
        let start = self.base.wrapping_add(header.p_vaddr as usize);
        start..start + header.p_memsz as usize
    }

    fn segment(&self, kind: u32, address: usize) -> Option<&'static Elf64_Phdr> {
        self.headers.iter().find(|header| header.p_type == kind && self.span(header).contains(&address))
    }

    fn dynamic_value(&self, tag: usize) -> Option<usize> {
        let span = self.span(self.headers.iter().find(|header| header.p_type == PT_DYNAMIC)?);
        // SAFETY: the dynamic section is mapped, and holds pairs of a tag and a value.
        let entries = unsafe { slice::from_raw_parts(span.start as *const [usize; 2], span.len() / 16) };
        entries.iter().take_while(|entry| entry[0] != 0).find(|entry| entry[0] == tag).map(|entry| entry[1])
    }

    /// glibc has added the base already, unless the section is read-only.
    fn dynamic_table<T>(&self, tag: usize) -> Option<*const T> {
        let value = self.dynamic_value(tag)?;
        let address =
            [value, self.base.wrapping_add(value)].into_iter().find(|&it| self.segment(PT_LOAD, it).is_some());
        address.map(|address| address as *const T)
    }

    /// Without the relative ones, which come first and are most.
    fn relocations(&self) -> Option<&'static [Rela]> {
        let count = self.dynamic_value(DT_RELASZ)? / size_of::<Rela>();
        // SAFETY: the dynamic linker has just applied this table.
        let all = unsafe { slice::from_raw_parts(self.dynamic_table(DT_RELA)?, count) };
        all.get(self.dynamic_value(DT_RELACOUNT).unwrap_or(0)..)
    }

    /// Where this object or a library that it needs defines the symbol.
    fn definition(&self, symbol: &Elf64_Sym) -> Option<usize> {
        if symbol.st_shndx != 0 {
            return Some(self.base.wrapping_add(symbol.st_value as usize));
        }
        // SAFETY: the names are the object's own, and terminated. It is loaded already, so opening it runs nothing.
        let address = unsafe {
            let name = self.dynamic_table::<c_char>(DT_STRTAB)?.add(symbol.st_name as usize);
            if CStr::from_ptr(self.name).is_empty() {
                libc::dlsym(libc::RTLD_NEXT, name)
            } else {
                let handle = libc::dlmopen(libc::LM_ID_BASE, self.name, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
                let handle = std::ptr::NonNull::new(handle)?.as_ptr();
                let address = libc::dlsym(handle, name);
                libc::dlclose(handle);
                address
            }
        };
        (!address.is_null()).then_some(address as usize)
    }

    /// `slot` is the place of a relocation, in a writable segment.
    fn rewrite(&self, slot: usize, value: usize) {
        // SAFETY: nothing of the object has run yet, and its pages get back the protection that they had.
        unsafe {
            let page_bytes = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let page = slot - slot % page_bytes;
            // The dynamic linker leaves a last page writable if it is only partly in the segment.
            let is_sealed = self.segment(PT_GNU_RELRO, slot).is_some_and(|it| page + page_bytes <= self.span(it).end);
            let protect = |rights| !is_sealed || libc::mprotect(page as *mut c_void, page_bytes, rights) == 0;
            if protect(libc::PROT_READ | libc::PROT_WRITE) {
                (slot as *mut usize).write(value);
                protect(libc::PROT_READ);
            }
        }
    }

    fn rebind_variables(&self, our_code: Range<usize>) -> Option<()> {
        let symbols = self.dynamic_table::<Elf64_Sym>(DT_SYMTAB)?;
        for relocation in self.relocations()?.iter().filter(|it| ADDRESS_KINDS.contains(&it.kind)) {
            let slot = self.base.wrapping_add(relocation.offset);
            // SAFETY: the dynamic linker has just written the slot.
            let bound = unsafe { (slot as *const usize).read_unaligned() };
            if !our_code.contains(&bound) || !slot.is_multiple_of(8) {
                continue;
            }
            // SAFETY: and has read this symbol.
            let symbol = unsafe { &*symbols.add(relocation.symbol as usize) };
            if symbol.st_info & 0xf == STT_OBJECT
                && self.segment(PT_LOAD, slot).is_some_and(|segment| segment.p_flags & PF_W != 0)
                && let Some(variable) = self.definition(symbol)
            {
                self.rewrite(slot, variable.wrapping_add_signed(relocation.addend));
            }
        }
        Some(())
    }
}

/// May run before any constructor of the process, so it uses nothing but the dynamic linker.
extern "C" fn initializing(caller: usize) {
    let here = initializing as *const () as usize;
    let our_code = LoadedObject::holding(here).and_then(|ours| Some(ours.span(ours.segment(PT_LOAD, here)?)));
    if let Some((object, our_code)) = LoadedObject::holding(caller).zip(our_code) {
        object.rebind_variables(our_code);
    }
}

#[unsafe(naked)]
#[unsafe(no_mangle)]
unsafe extern "C" fn __gmon_start__() {
    #[cfg(target_arch = "x86_64")]
    std::arch::naked_asm!("mov rdi, [rsp]", "jmp {}", sym initializing);
    #[cfg(target_arch = "aarch64")]
    std::arch::naked_asm!("mov x0, x30", "b {}", sym initializing);
}
