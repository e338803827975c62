//! One small thread-local variable that every GL call reads, without `thread_local!`'s call to `__tls_get_addr`.
//!
//! An initial-exec variable would be as quick, but then `dlopen` fails unless all of the library's TLS fits in what is
//! left of glibc's static reserve. With a TLS descriptor, the dynamic linker uses that reserve only if there is room.

/// The variable's size. It is aligned for a word, and starts as zeros.
pub const BYTES: usize = 24;

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod imp {
    use std::sync::atomic::AtomicIsize;

    /// The distance from the thread pointer, once it is known to be the same for every thread. Until then, zero.
    static STATIC_OFFSET: AtomicIsize = AtomicIsize::new(0);

    std::arch::global_asm!(
        ".pushsection .tbss.tepui_current,\"awT\",@nobits",
        ".balign 8",
        ".globl tepui_current",
        ".hidden tepui_current",
        ".type tepui_current,@object",
        "tepui_current: .zero {bytes}",
        ".popsection",
        bytes = const super::BYTES,
    );

    /// Returns this thread's offset in `rax`, and changes no other register.
    #[unsafe(naked)]
    unsafe extern "C" fn find_offset() {
        std::arch::naked_asm!(
            // glibc before 2.40 loses the vector registers when it allocates a thread's block.
            "push rcx",
            "sub rsp, 256",
            ".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15",
            "movups [rsp + 16*\\n], xmm\\n",
            ".endr",
            "lea rax, [rip + tepui_current@TLSDESC]",
            "mov rcx, rax",
            "call qword ptr [rax + tepui_current@TLSCALL]",
            // Static TLS lies below the thread pointer, and its descriptor holds the offset where another holds an
            // address. In an executable the linker has put the offset in place of the descriptor.
            "test rcx, rcx",
            "js 2f",
            "cmp qword ptr [rcx + 8], 0",
            "jge 3f",
            "2: mov qword ptr [rip + {offset}], rax",
            "3:",
            ".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15",
            "movups xmm\\n, [rsp + 16*\\n]",
            ".endr",
            "add rsp, 256",
            "pop rcx",
            "ret",
            offset = sym STATIC_OFFSET,
        )
    }

    #[inline(always)]
    pub fn address() -> *mut u8 {
        let address;
        // SAFETY: the result depends on the thread alone, and `find_offset` keeps every register but `rax`.
        unsafe {
            std::arch::asm!(
                "mov rax, qword ptr [rip + {offset}]",
                "test rax, rax",
                "jnz 2f",
                "call {find}",
                "2: add rax, qword ptr fs:[0]",
                offset = sym STATIC_OFFSET,
                find = sym find_offset,
                out("rax") address,
                options(pure, nomem),
            );
        }
        address
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
mod imp {
    use std::cell::Cell;

    thread_local!(static WORDS: Cell<[u64; super::BYTES / 8]> = const { Cell::new([0; _]) });

    #[inline(always)]
    pub fn address() -> *mut u8 {
        WORDS.with(Cell::as_ptr).cast()
    }
}

pub use imp::address;
