//! Host mode: a dispatch table on top of the system's driver.
//!
//! Nearly every slot holds the host's own function. The few that are ours keep no copy of the host's bindings or modes:
//! they ask the host when an upload comes, so nothing can get out of step and the other calls cost nothing.

mod advertise;
mod borrow;
mod bounds_check;
mod callback;
mod context;
mod copies;
mod driver;
mod explain;
mod families;
mod hooks;
mod library;
mod lists;
mod mirror;
mod plain;
mod read_back;
mod records;
mod route;
mod script;
mod send;
mod supply;
mod upload;
mod views;
pub mod winsys;

use once_cell::sync::Lazy;

/// Whether `TEPUI_DRIVER` asks for host mode.
pub fn is_on() -> bool {
    static IS_ON: Lazy<bool> = Lazy::new(|| match std::env::var("TEPUI_DRIVER").as_deref() {
        Ok("host") => true,
        Ok("" | "software") | Err(_) => false,
        Ok(other) => {
            tepui_dispatch::logging::start();
            log::warn!("TEPUI_DRIVER is {other:?}, but must be host or software; it is ignored");
            false
        }
    });
    *IS_ON
}
