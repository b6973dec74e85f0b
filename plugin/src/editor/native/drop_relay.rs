//! Brings drops to the editor on X11. Programs offer a file to the top-level window under the
//! pointer, which is the host's frame, and hosts do not pass the offer on.
//!
//! So the frame gets an XDND proxy, whose thread relays both sides of the conversation. Qt ignores
//! a proxy within its own process, but looks further down once the frame no longer claims drops.

use std::sync::Arc;
use std::thread::JoinHandle;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt, CreateWindowAux,
    EventMask, PropMode, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT, NONE};

use super::failure::Failure;

const VERSION: u32 = 5;
/// In `XdndEnter`: the types are in a property of the source's.
const MORE_TYPES: u32 = 1;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndProxy, XdndEnter, XdndPosition, XdndLeave, XdndDrop, XdndStatus,
        XdndFinished, XdndTypeList, WM_STATE,
    }
}

/// Dropping it leaves the host's frame as it was.
pub struct DropRelay {
    connection: Arc<RustConnection>,
    proxy: Window,
    thread: Option<JoinHandle<()>>,
}

impl DropRelay {
    pub fn start(editor: Window) -> Result<Self, Failure> {
        let (connection, screen) = x11rb::connect(None)?;
        let (root, proxy) = (
            connection.setup().roots[screen].root,
            connection.generate_id()?,
        );
        let events = CreateWindowAux::new().event_mask(EventMask::STRUCTURE_NOTIFY);
        let (depth, class) = (COPY_DEPTH_FROM_PARENT, WindowClass::INPUT_ONLY);
        connection.create_window(
            depth,
            proxy,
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
        // The editor is put into its frame later, and may be moved to another.
        let events = EventMask::STRUCTURE_NOTIFY | EventMask::EXPOSURE;
        let events = ChangeWindowAttributesAux::new().event_mask(events);
        connection.change_window_attributes(editor, &events)?;
        let atoms = Atoms::new(&connection)?.reply()?;
        let connection = Arc::new(connection);
        let mut relay = Relay {
            connection: connection.clone(),
            atoms,
            editor,
            proxy,
            frame: None,
            source: NONE,
        };
        relay.set(proxy, atoms.XdndProxy, AtomEnum::WINDOW, &[proxy])?;
        relay.set(proxy, atoms.XdndAware, AtomEnum::ATOM, &[VERSION])?;
        let run = move || {
            if let Err(cause) = relay.run() {
                nice_plug::nice_error!("dropped files will not reach the editor: {cause}");
            }
        };
        let thread = std::thread::Builder::new().name("concord-drops".into());
        Ok(Self {
            thread: Some(thread.spawn(run)?),
            connection,
            proxy,
        })
    }
}

impl Drop for DropRelay {
    fn drop(&mut self) {
        // If either fails, the connection is lost, which ends the thread too.
        let _ = self.connection.destroy_window(self.proxy);
        let _ = self.connection.flush();
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

struct Frame {
    window: Window,
    /// Its `XdndAware`, as the host had set it.
    claim: Vec<u32>,
}

struct Relay {
    connection: Arc<RustConnection>,
    atoms: Atoms,
    editor: Window,
    proxy: Window,
    frame: Option<Frame>,
    source: Window,
}

impl Relay {
    fn run(&mut self) -> Result<(), Failure> {
        self.follow_frame()?;
        loop {
            self.connection.flush()?;
            match self.connection.wait_for_event()? {
                Event::DestroyNotify(_) => break,
                Event::ClientMessage(message) => self.pass_on(&message)?,
                Event::Expose(_) | Event::ReparentNotify(_) | Event::ConfigureNotify(_) => {
                    self.follow_frame()?;
                }
                _ => {}
            }
        }
        self.give_back()?;
        Ok(self.connection.sync()?)
    }

    fn follow_frame(&mut self) -> Result<(), Failure> {
        let window = self.own_frame();
        if window == self.frame.as_ref().map(|frame| frame.window) {
            return Ok(());
        }
        self.give_back()?;
        let Atoms {
            XdndAware: aware,
            XdndProxy: proxy,
            ..
        } = self.atoms;
        // A frame that has a proxy already is looked after by its host.
        if let Some(window) = window.filter(|window| self.get(*window, proxy).is_empty()) {
            let claim = self.get(window, aware);
            self.frame = Some(Frame { window, claim });
            self.set(window, proxy, AtomEnum::WINDOW, &[self.proxy])?;
            self.connection.delete_property(window, aware)?;
        }
        Ok(())
    }

    /// The top-level window, if it is mostly the editor. One that we are docked in keeps its drops.
    fn own_frame(&self) -> Option<Window> {
        let mut window = self.editor;
        while self.get(window, self.atoms.WM_STATE).is_empty() {
            let tree = self.connection.query_tree(window).ok()?.reply().ok()?;
            if tree.parent == tree.root {
                break;
            }
            window = tree.parent;
        }
        let area = |window| {
            let size = self.connection.get_geometry(window).ok()?.reply().ok()?;
            Some(u32::from(size.width) * u32::from(size.height))
        };
        (window != self.editor && area(self.editor)? >= area(window)? / 3 * 2).then_some(window)
    }

    fn give_back(&mut self) -> Result<(), Failure> {
        if let Some(Frame { window, claim }) = self.frame.take() {
            self.connection
                .delete_property(window, self.atoms.XdndProxy)?;
            if !claim.is_empty() {
                self.set(window, self.atoms.XdndAware, AtomEnum::ATOM, &claim)?;
            }
        }
        Ok(())
    }

    /// Each side believes only the window that it spoke to.
    fn pass_on(&mut self, message: &ClientMessageEvent) -> Result<(), Failure> {
        let (atoms, kind, mut data) = (self.atoms, message.type_, message.data.as_data32());
        if kind == atoms.XdndEnter {
            self.source = data[0];
            if data[1] & MORE_TYPES != 0 {
                let types = self.get(self.source, atoms.XdndTypeList);
                self.set(self.proxy, atoms.XdndTypeList, AtomEnum::ATOM, &types)?;
            }
        }
        let offers = [
            atoms.XdndEnter,
            atoms.XdndPosition,
            atoms.XdndLeave,
            atoms.XdndDrop,
        ];
        let (from, to) = match &self.frame {
            _ if offers.contains(&kind) => (self.proxy, self.editor),
            Some(frame) if [atoms.XdndStatus, atoms.XdndFinished].contains(&kind) => {
                (frame.window, self.source)
            }
            _ => return Ok(()),
        };
        data[0] = from;
        let message = ClientMessageEvent::new(32, to, kind, data);
        self.connection
            .send_event(false, to, EventMask::NO_EVENT, message)?;
        Ok(())
    }

    /// Empty, too, for a window that has gone.
    fn get(&self, window: Window, name: Atom) -> Vec<u32> {
        let asked = (self.connection).get_property(false, window, name, AtomEnum::ANY, 0, 1024);
        let reply = asked.ok().and_then(|asked| asked.reply().ok());
        let values = reply.as_ref().and_then(|reply| reply.value32());
        values.into_iter().flatten().collect()
    }

    fn set(
        &self,
        window: Window,
        name: Atom,
        kind: AtomEnum,
        values: &[u32],
    ) -> Result<(), Failure> {
        (self.connection).change_property32(PropMode::REPLACE, window, name, kind, values)?;
        Ok(())
    }
}
