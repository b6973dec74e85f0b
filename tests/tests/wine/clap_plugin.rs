//! The CLAP, in the host that the other tests use.

use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, GuiSize, PluginGui};
use concord_tests::clap::Host;

use crate::daw::Plugin;
use crate::window::Window;

/// A CLAP state is the framework's JSON after its length.
const LENGTH_BYTES: usize = 8;

pub struct Clap {
    host: Host,
    editor: Option<PluginGui>,
}

fn fit(frame: Window, size: GuiSize) {
    frame.resize((size.width as i32, size.height as i32));
}

impl Plugin for Clap {
    fn load(state: &[u8]) -> Self {
        let mut host = Host::load();
        let length: [u8; LENGTH_BYTES] = state.len().to_le_bytes();
        assert!(host.restore(&[&length, state].concat()));
        Self { host, editor: None }
    }

    fn save(&mut self) -> Vec<u8> {
        self.host.save().split_off(LENGTH_BYTES)
    }

    fn open_editor(&mut self, frame: Window) {
        let plugin = self.host.instance.plugin_handle();
        let editor: PluginGui = plugin.get_extension().unwrap();
        let embedded = GuiConfiguration {
            api_type: GuiApiType::WIN32,
            is_floating: false,
        };
        editor.create(&plugin, embedded).unwrap();
        fit(frame, editor.get_size(&plugin).unwrap());
        unsafe { editor.set_parent(&plugin, gui::Window::from_win32_hwnd(frame.handle())) }
            .unwrap();
        editor.show(&plugin).unwrap();
        self.editor = Some(editor);
    }

    fn close_editor(&mut self) {
        if let Some(editor) = self.editor.take() {
            editor.destroy(&self.host.instance.plugin_handle());
        }
    }

    fn idle(&mut self, frame: Window) {
        if let Some((width, height)) = self.host.wanted_size() {
            fit(frame, GuiSize { width, height });
        }
    }
}
