//! What GLX keeps for each X display.

use std::sync::Arc;

use super::error::QUIETLY;
use super::objects::{GlxContext, GlxDrawable};
use super::visuals::ScreenConfigs;
use crate::winsys::entry::{Result, failure};
use crate::winsys::handles::{Handle, Handles};
use crate::winsys::lock::locked;
use crate::winsys::x11::Connection;

pub struct Server {
    pub connection: Arc<Connection>,
    pub opcode: i32,
    pub first_event: i32,
    pub first_error: i32,
    pub screens: Vec<ScreenConfigs>,
    pub drawables: Handles<GlxDrawable>,
}

static SERVERS: Handles<Server> = Handles::new();

/// A context may be used with any connection to its server, so contexts are not kept by display.
pub static CONTEXTS: Handles<GlxContext> = Handles::new();

/// For a server without the extension: the last codes that the protocol has room for.
const SPARE_CODES: [i32; 3] = [255, 110, 242];

impl Server {
    pub fn of(display: Handle) -> Result<Arc<Self>> {
        if let Some(server) = SERVERS.get(display) {
            return Ok(server);
        }
        let connection = Connection::of(display);
        let connection =
            connection.ok_or_else(|| failure!(QUIETLY, "the display is NULL, or libX11 cannot be loaded"))?;
        connection.on_close.get_or_init(|| forget_display);
        let [opcode, first_event, first_error] = connection.extension(c"GLX").unwrap_or(SPARE_CODES);
        let configs_of = |screen| ScreenConfigs::new(screen, connection.visuals(screen).unwrap_or_default());
        let screens = (0..connection.screen_count()).map(configs_of).collect();
        let server =
            Arc::new(Self { connection, opcode, first_event, first_error, screens, drawables: Handles::new() });
        // Another thread may have been quicker.
        Ok(locked(|| {
            SERVERS.get(display).unwrap_or_else(|| {
                SERVERS.insert(display, server.clone());
                server
            })
        }))
    }

    pub fn all() -> impl Iterator<Item = Arc<Self>> {
        SERVERS.all().into_iter().map(|(_, server)| server)
    }
}

/// Frees what was made on a display that is being closed.
fn forget_display(display: Handle) {
    SERVERS.remove(display);
    for (handle, _) in CONTEXTS.all().iter().filter(|(_, context)| context.display == display) {
        CONTEXTS.remove(*handle);
    }
}
