//! On X11 the window keeps every key that is pressed under the pointer, even those it says it
//! ignores. A second connection sees the same keys and sends them on to the host's window.

use std::path::Path;

use baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::present::ConnectionExt as _;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, InputFocus, KeyPressEvent,
    Window,
};
use x11rb::rust_connection::RustConnection;

use super::drop_relay::DropRelay;
use super::failure::Failure;
use super::xdnd::Drag;

#[derive(Default)]
pub struct Native {
    keys: Option<KeyRelay>,
    drag: Option<Drag>,
    _drops: Option<DropRelay>,
    /// Who had the keyboard before the typing began.
    lender: Option<Window>,
}

impl Native {
    pub fn attach(window: &WindowContext) -> Self {
        let drops = id(window)
            .and_then(DropRelay::start)
            .inspect_err(|cause| nice_plug::nice_error!("drops will not reach us: {cause}"));
        let keys = id(window)
            .and_then(KeyRelay::new)
            .inspect_err(|cause| nice_plug::nice_error!("keys will not reach the host: {cause}"));
        Self {
            keys: keys.ok(),
            _drops: drops.ok(),
            ..Self::default()
        }
    }

    /// Called in every frame, and every key causes one.
    pub fn pass_on_keys(&mut self, to_host: bool) {
        if self
            .keys
            .as_ref()
            .is_some_and(|keys| keys.relay(to_host).is_err())
        {
            self.keys = None;
        }
    }

    /// Takes the keyboard, or gives it back.
    pub fn set_typing(&mut self, window: &WindowContext, typing: bool) {
        if let Err(cause) = self.move_focus(window, typing) {
            nice_plug::nice_error!("cannot move the keyboard's focus: {cause}");
        }
    }

    fn move_focus(&mut self, context: &WindowContext, typing: bool) -> Result<(), Failure> {
        if let Some(KeyRelay { connection, window }) = &self.keys {
            let holder = connection.get_input_focus()?.reply()?.focus;
            if typing && holder != *window {
                self.lender = Some(holder);
            } else if !typing
                && holder == *window
                && let Some(lender) = self.lender.take()
            {
                connection
                    .set_input_focus(InputFocus::PARENT, lender, x11rb::CURRENT_TIME)?
                    .check()?;
            }
        }
        if typing {
            context.focus()?;
        }
        Ok(())
    }

    /// For a host that has its shortcuts only in its main window, which is its oldest. That window
    /// is not raised.
    pub fn focus_main_window(&self) {
        if let Some(Err(cause)) = self.keys.as_ref().map(KeyRelay::focus_main_window) {
            nice_plug::nice_error!("keys will not reach the host: {cause}");
        }
    }

    /// The window library draws when the server answers its request for a frame. If it asks before
    /// the window is shown, it is not listening yet and waits for ever, so we ask again in its name.
    pub fn ask_for_first_frame(&self) {
        if let Some(KeyRelay { connection, window }) = &self.keys
            && let Ok(request) = connection.present_notify_msc(*window, 0, 0, 0, 0)
        {
            // A server that lacks the extension gets its frames from a timer.
            let _ = request.check();
        }
    }

    /// A GTK host such as Ardour intercepts our window's resizing and refuses it, so the host is
    /// never asked for room. While this is on, the resizing is not intercepted.
    pub fn set_resizing(&mut self, on: bool) {
        if let Some(KeyRelay { connection, window }) = &self.keys {
            let direct = ChangeWindowAttributesAux::new().override_redirect(u32::from(on));
            if let Ok(request) = connection.change_window_attributes(*window, &direct) {
                // If it fails, the host's own frame still resizes the window.
                let _ = request.check();
            }
        }
    }

    pub fn drag(&mut self, _window: &WindowContext, file: &Path) -> Result<(), Failure> {
        self.drag = None;
        self.drag = Some(Drag::start(file)?);
        Ok(())
    }
}

fn id(window: &WindowContext) -> Result<Window, Failure> {
    let handle = window.window_handle().map_err(|cause| cause.to_string())?;
    match handle.as_raw() {
        RawWindowHandle::Xcb(handle) => Ok(handle.window.get()),
        RawWindowHandle::Xlib(handle) => Ok(Window::try_from(handle.window)?),
        _ => Err("this is not an X11 window".into()),
    }
}

struct KeyRelay {
    connection: RustConnection,
    window: Window,
}

impl KeyRelay {
    fn new(window: Window) -> Result<Self, Failure> {
        let (connection, _) = x11rb::connect(None)?;
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection
            .change_window_attributes(window, &keys)?
            .check()?;
        Ok(Self { connection, window })
    }

    fn relay(&self, to_host: bool) -> Result<(), Failure> {
        // The reply also brings in every key up to now. The parent changes when a host docks us.
        let parent = self.connection.query_tree(self.window)?.reply()?.parent;
        while let Some(event) = self.connection.poll_for_event()? {
            let (key, mask) = match event {
                Event::KeyPress(key) if to_host => (key, EventMask::KEY_PRESS),
                Event::KeyRelease(key) if to_host => (key, EventMask::KEY_RELEASE),
                _ => continue,
            };
            // A key that the host sent to us must not go back and forth for ever.
            if !event.sent_event() {
                let listener = self.listener(parent, mask)?;
                let key = KeyPressEvent {
                    event: listener,
                    child: x11rb::NONE,
                    ..key
                };
                self.connection.send_event(false, listener, mask, key)?;
            }
        }
        Ok(self.connection.flush()?)
    }

    fn focus_main_window(&self) -> Result<(), Failure> {
        let connection = &self.connection;
        let numbers = |window, name: &[u8]| -> Result<Vec<u32>, Failure> {
            let name = connection.intern_atom(false, name)?.reply()?.atom;
            let property = connection.get_property(false, window, name, AtomEnum::ANY, 0, 4096)?;
            Ok(property.reply()?.value32().into_iter().flatten().collect())
        };
        let is_hosts = |window: &Window| {
            numbers(*window, b"_NET_WM_PID").is_ok_and(|it| it == [std::process::id()])
        };
        let root = connection.query_tree(self.window)?.reply()?.root;
        if let Some(main) = numbers(root, b"_NET_CLIENT_LIST")?
            .into_iter()
            .find(is_hosts)
        {
            connection
                .set_input_focus(InputFocus::PARENT, main, x11rb::CURRENT_TIME)?
                .check()?;
        }
        Ok(())
    }

    /// The nearest window from `window` upward that wants such events. The server could find it
    /// too, but would leave an event's own window field pointing at one that toolkits ignore.
    fn listener(&self, mut window: Window, mask: EventMask) -> Result<Window, Failure> {
        loop {
            let wanted = self
                .connection
                .get_window_attributes(window)?
                .reply()?
                .all_event_masks;
            let tree = self.connection.query_tree(window)?.reply()?;
            if wanted.contains(mask) || tree.parent == tree.root || tree.parent == x11rb::NONE {
                return Ok(window);
            }
            window = tree.parent;
        }
    }
}
