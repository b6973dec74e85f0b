//! The source's side of XDND, the drag and drop of X11, for one file.
//!
//! The editor's window holds the pointer while the button is down, so a thread with a connection
//! of its own asks where the pointer is rather than waiting for events.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, KeyButMask,
    PropMode, SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent, Timestamp,
    Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT, NONE};

use super::failure::Failure;

const VERSION: u32 = 5;
const OLDEST_VERSION: u32 = 3;
const POLL: Duration = Duration::from_millis(15);
/// How long a target may take to answer a position, and to fetch the file.
const PATIENCE: Duration = Duration::from_secs(5);

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndProxy, XdndSelection, XdndEnter, XdndPosition, XdndStatus, XdndLeave,
        XdndDrop, XdndFinished, XdndActionCopy, TARGETS,
        UriList: b"text/uri-list",
    }
}

/// A drag under way. Dropping this gives it up.
pub struct Drag {
    running: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Drag {
    /// The first button must be down. The drag ends when it comes up.
    pub fn start(file: &Path) -> Result<Self, Failure> {
        let (keep_going, given_up) = mpsc::channel();
        let mut source = Source::new(uri_list(&std::path::absolute(file)?), given_up)?;
        let thread = std::thread::Builder::new()
            .name("concord-drag".into())
            .spawn(move || {
                if let Err(cause) = source.run() {
                    nice_plug::nice_error!("the drag failed: {cause}");
                }
            })?;
        Ok(Self {
            running: Some((keep_going, thread)),
        })
    }
}

impl Drop for Drag {
    fn drop(&mut self) {
        if let Some((keep_going, thread)) = self.running.take() {
            drop(keep_going);
            let _ = thread.join();
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Target {
    window: Window,
    /// Where its messages go: itself, or its proxy.
    inbox: Window,
    version: u32,
}

/// The conversation with the target under the pointer.
#[derive(Default)]
struct Visit {
    target: Option<Target>,
    last_position: Option<u32>,
    owes_status: bool,
    accepts: bool,
    finished: bool,
}

struct Source {
    connection: RustConnection,
    atoms: Atoms,
    root: Window,
    /// Never shown. It owns the selection and receives the targets' answers.
    window: Window,
    uri_list: String,
    /// The server's clock, which targets quote when they ask for the file.
    time: Timestamp,
    visit: Visit,
    given_up: Receiver<()>,
}

impl Source {
    fn new(uri_list: String, given_up: Receiver<()>) -> Result<Self, Failure> {
        let (connection, screen) = x11rb::connect(None)?;
        let (root, window) = (
            connection.setup().roots[screen].root,
            connection.generate_id()?,
        );
        let events = CreateWindowAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        let class = WindowClass::INPUT_ONLY;
        connection.create_window(
            COPY_DEPTH_FROM_PARENT,
            window,
            root,
            0,
            0,
            1,
            1,
            0,
            class,
            COPY_FROM_PARENT,
            &events,
        )?;
        let atoms = Atoms::new(&connection)?.reply()?;
        Ok(Self {
            connection,
            atoms,
            root,
            window,
            uri_list,
            time: 0,
            visit: Visit::default(),
            given_up,
        })
    }

    fn run(&mut self) -> Result<(), Failure> {
        self.take_events()?;
        self.connection
            .set_selection_owner(self.window, self.atoms.XdndSelection, self.time)?;
        let released = self.follow_pointer()?;
        if released && self.wait_until(|visit| !visit.owes_status)? && self.visit.accepts {
            self.send(self.atoms.XdndDrop, [0, self.time, 0, 0])?;
            self.wait_until(|visit| visit.finished)?;
        } else {
            self.send(self.atoms.XdndLeave, [0; 4])?;
        }
        Ok(self.connection.sync()?)
    }

    /// Whether it ended with the button's release.
    fn follow_pointer(&mut self) -> Result<bool, Failure> {
        while self.pause()? {
            let pointer = self.connection.query_pointer(self.root)?.reply()?;
            let released = !pointer.mask.contains(KeyButMask::BUTTON1);
            let target = self.target_under_pointer();
            if target != self.visit.target {
                self.send(self.atoms.XdndLeave, [0; 4])?;
                self.visit = Visit {
                    target,
                    ..Visit::default()
                };
                let version = target.map_or(0, |target| target.version);
                self.send(
                    self.atoms.XdndEnter,
                    [version << 24, self.atoms.UriList, NONE, NONE],
                )?;
            }
            let position = u32::from(pointer.root_x.cast_unsigned()) << 16
                | u32::from(pointer.root_y.cast_unsigned());
            // Some targets refuse until they have looked at the file, so a refusal is asked again.
            let is_news = self.visit.last_position != Some(position) || !self.visit.accepts;
            if target.is_some() && is_news && (released || !self.visit.owes_status) {
                self.send(
                    self.atoms.XdndPosition,
                    [0, position, self.time, self.atoms.XdndActionCopy],
                )?;
                (self.visit.last_position, self.visit.owes_status) = (Some(position), true);
            }
            if released {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Windows may vanish at any moment, which only means that they are no target.
    fn target_under_pointer(&self) -> Option<Target> {
        let mut window = self.root;
        loop {
            window = self
                .connection
                .query_pointer(window)
                .ok()?
                .reply()
                .ok()?
                .child;
            if window == NONE {
                return None;
            }
            let proxy_of = |window| self.property(window, self.atoms.XdndProxy, AtomEnum::WINDOW);
            // A live proxy names itself; any other was left by a program that crashed.
            let inbox = proxy_of(window)
                .filter(|proxy| proxy_of(*proxy) == Some(*proxy))
                .unwrap_or(window);
            if let Some(version) = self.property(inbox, self.atoms.XdndAware, AtomEnum::ATOM) {
                return (version >= OLDEST_VERSION).then_some(Target {
                    window,
                    inbox,
                    version: version.min(VERSION),
                });
            }
        }
    }

    fn property(&self, window: Window, name: Atom, kind: AtomEnum) -> Option<u32> {
        self.connection
            .get_property(false, window, name, kind, 0, 1)
            .ok()?
            .reply()
            .ok()?
            .value32()?
            .next()
    }

    fn send(&self, message: Atom, [a, b, c, d]: [u32; 4]) -> Result<(), Failure> {
        if let Some(target) = self.visit.target {
            let event =
                ClientMessageEvent::new(32, target.window, message, [self.window, a, b, c, d]);
            self.connection
                .send_event(false, target.inbox, EventMask::NO_EVENT, event)?;
        }
        Ok(())
    }

    /// Whether it came true in time.
    fn wait_until(&mut self, is_done: impl Fn(&Visit) -> bool) -> Result<bool, Failure> {
        let began = Instant::now();
        while !is_done(&self.visit) && began.elapsed() < PATIENCE && self.pause()? {}
        Ok(is_done(&self.visit))
    }

    /// Whether to go on.
    fn pause(&mut self) -> Result<bool, Failure> {
        self.connection.flush()?;
        let go_on = self.given_up.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout);
        self.take_events()?;
        Ok(go_on)
    }

    fn take_events(&mut self) -> Result<(), Failure> {
        // Touching a property is how X11 tells the time.
        self.connection.change_property8(
            PropMode::REPLACE,
            self.window,
            AtomEnum::WM_NAME,
            AtomEnum::STRING,
            b"",
        )?;
        self.connection.sync()?;
        while let Some(event) = self.connection.poll_for_event()? {
            match event {
                Event::PropertyNotify(change) => self.time = change.time,
                Event::SelectionRequest(request) => self.hand_over(&request)?,
                Event::ClientMessage(message) => {
                    let ([sender, flags, ..], visit) = (message.data.as_data32(), &mut self.visit);
                    if visit
                        .target
                        .is_some_and(|target| [target.window, target.inbox].contains(&sender))
                    {
                        if message.type_ == self.atoms.XdndStatus {
                            (visit.owes_status, visit.accepts) = (false, flags & 1 == 1);
                        }
                        visit.finished |= message.type_ == self.atoms.XdndFinished;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn hand_over(&self, request: &SelectionRequestEvent) -> Result<(), Failure> {
        let &SelectionRequestEvent {
            time,
            requestor,
            selection,
            target,
            ..
        } = request;
        let mut property = if request.property == NONE {
            target
        } else {
            request.property
        };
        if target == self.atoms.UriList {
            self.connection.change_property8(
                PropMode::REPLACE,
                requestor,
                property,
                target,
                self.uri_list.as_bytes(),
            )?;
        } else if target == self.atoms.TARGETS {
            let offered = [self.atoms.TARGETS, self.atoms.UriList];
            self.connection.change_property32(
                PropMode::REPLACE,
                requestor,
                property,
                AtomEnum::ATOM,
                &offered,
            )?;
        } else {
            property = NONE;
        }
        let response_type = SELECTION_NOTIFY_EVENT;
        let answer = SelectionNotifyEvent {
            response_type,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        self.connection
            .send_event(false, requestor, EventMask::NO_EVENT, answer)?;
        Ok(())
    }
}

fn uri_list(file: &Path) -> String {
    let encode = |byte: &u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(byte) => {
            char::from(*byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    format!(
        "file://{}\r\n",
        file.as_os_str()
            .as_bytes()
            .iter()
            .map(encode)
            .collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_cannot_break_out_of_its_uri() {
        assert_eq!(
            uri_list(Path::new("/é #1/a%\n.mid")),
            "file:///%C3%A9%20%231/a%25%0A.mid\r\n"
        );
    }
}
