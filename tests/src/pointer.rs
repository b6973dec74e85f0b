//! A mouse over one X11 window, and a file manager that drops a file on it.

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

use crate::waiting::eventually;

/// What a hand takes between two movements.
const MOMENT: Duration = Duration::from_millis(150);

pub struct Pointer {
    server: RustConnection,
    window: Window,
}

impl Pointer {
    pub fn over(window: Window) -> Self {
        let (server, _) = x11rb::connect(None).unwrap();
        Self { server, window }
    }

    pub fn press(&self, at: (i16, i16)) {
        self.move_to(at);
        self.mouse(BUTTON_PRESS_EVENT, at);
    }

    pub fn move_to(&self, at: (i16, i16)) {
        self.mouse(MOTION_NOTIFY_EVENT, at);
    }

    pub fn release(&self, at: (i16, i16)) {
        self.mouse(BUTTON_RELEASE_EVENT, at);
    }

    /// Motion and buttons have one layout.
    fn mouse(&self, response_type: u8, (event_x, event_y): (i16, i16)) {
        self.send(
            self.window,
            ButtonPressEvent {
                response_type,
                detail: u8::from(response_type != MOTION_NOTIFY_EVENT),
                event: self.window,
                event_x,
                event_y,
                ..ButtonPressEvent::default()
            },
        );
        sleep(MOMENT);
    }

    /// The window that takes the drops of a top-level one in its place.
    pub fn proxy_of(&self, frame: Window) -> Option<Window> {
        let name = self.atom("XdndProxy");
        let asked = (self.server).get_property(false, frame, name, AtomEnum::WINDOW, 0, 1);
        asked.unwrap().reply().unwrap().value32()?.next()
    }

    /// The source's side of XDND as GTK plays it, which knows only the top-level `frame`. It fails
    /// if the file is refused.
    pub fn drop_file(&self, frame: Window, file: &Path) {
        let inbox = self.proxy_of(frame).unwrap_or(frame);
        let (server, source) = (&self.server, self.server.generate_id().unwrap());
        let (root, class) = (server.setup().roots[0].root, WindowClass::INPUT_ONLY);
        let plain = CreateWindowAux::new();
        (server.create_window(0, source, root, 0, 0, 1, 1, 0, class, 0, &plain)).unwrap();
        (server.set_selection_owner(source, self.atom("XdndSelection"), CURRENT_TIME)).unwrap();
        let tell = |message, [a, b, c, d]: [u32; 4]| {
            let data = [source, a, b, c, d];
            let event = ClientMessageEvent::new(32, frame, self.atom(message), data);
            self.send(inbox, event);
        };
        let copy = self.atom("XdndActionCopy");
        tell(
            "XdndEnter",
            [5 << 24, self.atom("text/uri-list"), NONE, NONE],
        );
        tell("XdndPosition", [0, 300 << 16 | 100, CURRENT_TIME, copy]);
        eventually("the drop ends", || match server.poll_for_event().unwrap() {
            Some(Event::SelectionRequest(request)) => {
                self.hand_over(file, request);
                false
            }
            Some(Event::ClientMessage(answer)) => {
                let [sender, flags, ..] = answer.data.as_data32();
                assert_eq!((sender, flags & 1), (frame, 1), "the file was refused");
                if answer.type_ == self.atom("XdndStatus") {
                    tell("XdndDrop", [0, CURRENT_TIME, 0, 0]);
                }
                answer.type_ == self.atom("XdndFinished")
            }
            _ => false,
        });
    }

    fn hand_over(&self, file: &Path, request: SelectionRequestEvent) {
        let escaped = |byte: u8| match byte {
            b'/' => "/".into(),
            _ => format!("%{byte:02X}"),
        };
        let path: String = file.to_str().unwrap().bytes().map(escaped).collect();
        let SelectionRequestEvent {
            time,
            requestor,
            selection,
            target,
            property,
            ..
        } = request;
        let list = format!("file://{path}\r\n");
        (self.server)
            .change_property8(
                PropMode::REPLACE,
                requestor,
                property,
                target,
                list.as_bytes(),
            )
            .unwrap();
        let notice = SelectionNotifyEvent {
            response_type: SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        self.send(requestor, notice);
    }

    fn atom(&self, name: &str) -> Atom {
        let asked = self.server.intern_atom(false, name.as_bytes());
        asked.unwrap().reply().unwrap().atom
    }

    fn send(&self, to: Window, event: impl Into<[u8; 32]>) {
        let sent = self
            .server
            .send_event(false, to, EventMask::NO_EVENT, event);
        sent.unwrap().check().unwrap();
    }
}
