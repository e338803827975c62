//! The macro that turns a body into a hook.

/// Each body is unsafe under its command's contract. It sees the context, the command, and a closure that makes the
/// same call to the host.
macro_rules! hooks {
    (|$host:ident, $command:ident, $forward:ident| $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        $(unsafe extern "C-unwind" fn $name($($argument: $type),*) $(-> $result)? {
            // SAFETY: only host mode's table calls this, and the program keeps the command's contract.
            let body = || unsafe {
                let $host = crate::host::context::HostContext::current();
                #[allow(unused_variables)]
                let ($command, $forward) = (tepui_dispatch::Command::$name, || $host.driver.gl.$name($($argument),*));
                $body
            };
            crate::host::callback::holding_messages(|| crate::report::guard(stringify!($name), body).unwrap_or_default())
        })*

        pub const HOOKS: &[(tepui_dispatch::Command, *const std::ffi::c_void)] =
            &[$((tepui_dispatch::Command::$name, $name as *const std::ffi::c_void)),*];
    };
}
