//! The functions that we put in place of the host's. Each has its command's signature and contract.

#![allow(non_snake_case, clippy::too_many_arguments)]

#[macro_use]
mod define;
mod objects;
mod queries;
mod uploads;

use tepui_dispatch::{Command, DispatchTable};

/// Puts a hook in `watched` under each name that the host has for its command.
pub fn install(host: &mut DispatchTable, watched: &mut DispatchTable) {
    let hooks = || {
        [objects::HOOKS, queries::HOOKS].into_iter().chain(uploads::HOOKS.iter().copied().flatten().copied()).flatten()
    };
    for &(command, hook) in hooks() {
        let aliases = ["ARB", "EXT", "KHR", "NV", "OES"].map(|suffix| Command::named(&format!("{command}{suffix}")));
        // EXT_direct_state_access reuses the `glTexture…` names with other parameters, and has hooks of its own.
        let aliases = aliases.into_iter().flatten().filter(|alias| hooks().all(|(other, _)| other != alias));
        for name in [command].into_iter().chain(aliases) {
            let theirs = host.get(name);
            if theirs.is_null() {
                continue;
            }
            // SAFETY: each hook calls the table with its own parameters, so it has the command's signature.
            unsafe {
                watched.set(name, hook);
                if host.get(command).is_null() {
                    host.set(command, theirs);
                }
            }
        }
    }
}
