//! The VST3 entry points and factory.

#![allow(non_snake_case)]

mod component;
mod context;
mod pending;

use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::null_mut;

use nice_plug::prelude::Vst3Plugin;
use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use component::Component;

pub fn factory<P: Vst3Plugin>() -> *mut c_void {
    nice_plug::wrapper::setup_logger::<P>();
    let factory = ComWrapper::new(Factory::<P>(PluginInfo::for_plugin::<P>(), PhantomData));
    factory
        .to_com_ptr::<IPluginFactory>()
        .map_or(null_mut(), |factory| factory.into_raw().cast())
}

/// Hosts insist on these, under another name on each system, but there is nothing to set up.
macro_rules! module_entries {
    ($($system:meta => $name:ident($($argument:ty)?);)*) => {$(
        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $name($(_: $argument)?) -> bool {
            true
        }
    )*};
}

module_entries! {
    all(unix, not(target_os = "macos")) => ModuleEntry(*mut c_void);
    all(unix, not(target_os = "macos")) => ModuleExit();
    target_os = "macos" => bundleEntry(*mut c_void);
    target_os = "macos" => bundleExit();
    windows => InitDll();
    windows => ExitDll();
}

struct Factory<P>(PluginInfo, PhantomData<P>);

impl<P: Vst3Plugin> Class for Factory<P> {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

/// There is one class, so only index 0 has an answer.
unsafe fn answer<T>(index: int32, target: *mut T, value: T) -> tresult {
    if index != 0 || target.is_null() {
        return kInvalidArgument;
    }
    unsafe { target.write(value) };
    kResultOk
}

impl<P: Vst3Plugin> IPluginFactoryTrait for Factory<P> {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        unsafe { answer(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        if unsafe { class.cast::<[u8; 16]>().as_ref() } != Some(self.0.cid)
            || interface.is_null()
            || object.is_null()
        {
            return kInvalidArgument;
        }
        let Some(component) = Component::<P>::new().map(ComWrapper::new) else {
            return kInternalError;
        };
        component
            .as_com_ref::<FUnknown>()
            .map_or(kNoInterface, |unknown| unsafe {
                ((*(*unknown.as_ptr()).vtbl).queryInterface)(
                    unknown.as_ptr(),
                    interface.cast(),
                    object,
                )
            })
    }
}

impl<P: Vst3Plugin> IPluginFactory2Trait for Factory<P> {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info_2()) }
    }
}

impl<P: Vst3Plugin> IPluginFactory3Trait for Factory<P> {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        unsafe { answer(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
