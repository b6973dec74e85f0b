//! A VST3 host that offers what REAPER's does, with the plugin linked into this program.

#![allow(non_snake_case)]

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::null_mut;
use std::sync::Arc;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use crate::library::restore_panic_hook;
use crate::remote::Remote;
use crate::{allocations, reaper};

const REAPER_HOST_APPLICATION: TUID = vst3::uid(0x7965_5E36, 0x77EE_4267, 0xA573_FEF7, 0x4912_C27C);

/// The standard interfaces of the host's context.
#[derive(Default)]
struct Application {
    timer: RefCell<Option<ComPtr<ITimerHandler>>>,
    dirty: Cell<bool>,
}

impl Class for Application {
    type Interfaces = (
        IHostApplication,
        IRunLoop,
        IComponentHandler,
        IComponentHandler2,
    );
}

macro_rules! not_implemented {
    ($($method:ident($($type:ty),*);)*) => {$(
        unsafe fn $method(&self, $(_: $type),*) -> tresult {
            kNotImplemented
        }
    )*};
}

impl IHostApplicationTrait for Application {
    not_implemented! { createInstance(*mut TUID, *mut TUID, *mut *mut c_void); }

    unsafe fn getName(&self, name: *mut String128) -> tresult {
        unsafe { &mut *name }
            .iter_mut()
            .zip("REAPER\0".encode_utf16())
            .for_each(|(to, unit)| *to = unit);
        kResultOk
    }
}

impl IRunLoopTrait for Application {
    not_implemented! {
        registerEventHandler(*mut IEventHandler, FileDescriptor);
        unregisterEventHandler(*mut IEventHandler);
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        self.timer
            .replace(unsafe { ComRef::from_raw(timer) }.map(|timer| timer.to_com_ptr()));
        kResultOk
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        self.timer.take();
        kResultOk
    }
}

impl IComponentHandlerTrait for Application {
    not_implemented! {
        beginEdit(ParamID);
        performEdit(ParamID, ParamValue);
        endEdit(ParamID);
        restartComponent(int32);
    }
}

impl IComponentHandler2Trait for Application {
    not_implemented! {
        requestOpenEditor(FIDString);
        startGroupEdit();
        finishGroupEdit();
    }

    unsafe fn setDirty(&self, dirty: TBool) -> tresult {
        self.dirty.set(dirty != 0);
        kResultOk
    }
}

/// The table of `IReaperHostApplication`.
#[repr(C)]
struct ContextTable {
    query: unsafe extern "system" fn(&Context, &TUID, &mut *mut c_void) -> tresult,
    add_reference: extern "system" fn(&Context) -> u32,
    release: extern "system" fn(&Context) -> u32,
    get_api: unsafe extern "system" fn(&Context, *const c_char) -> *mut c_void,
    get_parent: extern "system" fn(&Context, u32) -> *const reaper::Project,
}

/// Answers for REAPER's interface itself, and leaves the others to the application.
#[repr(C)]
struct Context {
    table: &'static ContextTable,
    application: ComWrapper<Application>,
    project: Arc<reaper::Project>,
    references: Cell<u32>,
}

impl Context {
    const TABLE: ContextTable = ContextTable {
        query: Self::query,
        add_reference: Self::add_reference,
        release: Self::release,
        get_api: Self::get_api,
        get_parent: Self::get_parent,
    };

    unsafe extern "system" fn query(&self, id: &TUID, object: &mut *mut c_void) -> tresult {
        if *id == REAPER_HOST_APPLICATION {
            self.add_reference();
            *object = std::ptr::from_ref(self).cast_mut().cast();
            return kResultOk;
        }
        let application = self.application.as_com_ref::<FUnknown>().unwrap().as_ptr();
        unsafe { ((*(*application).vtbl).queryInterface)(application, id, object) }
    }

    extern "system" fn add_reference(&self) -> u32 {
        self.references.replace(self.references.get() + 1) + 1
    }

    extern "system" fn release(&self) -> u32 {
        self.references.replace(self.references.get() - 1) - 1
    }

    unsafe extern "system" fn get_api(&self, name: *const c_char) -> *mut c_void {
        reaper::function(unsafe { CStr::from_ptr(name) })
    }

    extern "system" fn get_parent(&self, selector: u32) -> *const reaper::Project {
        self.project.parent(selector)
    }
}

pub struct Host {
    component: ComPtr<IComponent>,
    context: Box<Context>,
}

impl Host {
    pub fn linked(project: Arc<reaper::Project>) -> (Self, Arc<Remote>) {
        let application = ComWrapper::new(Application::default());
        let handler = application.to_com_ptr::<IComponentHandler>().unwrap();
        let context = Box::new(Context {
            table: &Context::TABLE,
            application,
            project,
            references: Cell::new(0),
        });
        let (component, shared) = Remote::catch(|| unsafe {
            let factory =
                ComPtr::<IPluginFactory>::from_raw(concord_plugin::GetPluginFactory().cast())
                    .unwrap();
            let (mut class, mut object) = (std::mem::zeroed::<PClassInfo>(), null_mut());
            assert_eq!(factory.getClassInfo(0, &mut class), kResultOk);
            assert_eq!(
                factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut object),
                kResultOk
            );
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            assert_eq!(
                component.initialize(std::ptr::from_ref(&*context).cast_mut().cast()),
                kResultOk
            );
            component
                .cast::<IEditController>()
                .unwrap()
                .setComponentHandler(handler.as_ptr());
            component
        });
        restore_panic_hook();
        (Self { component, context }, shared)
    }

    /// Plays a mono track from the project's start, and returns the output.
    pub fn play_mono(&self, input: &[f32], sample_rate: f64) -> Vec<f32> {
        const BLOCK: usize = 512;
        let processor = self.component.cast::<IAudioProcessor>().unwrap();
        let mut audio = input.to_vec();
        unsafe {
            let mut mono = SpeakerArr::kMono;
            assert_eq!(
                processor.setBusArrangements(&raw mut mono, 1, &raw mut mono, 1),
                kResultOk
            );
            let mut setup = ProcessSetup {
                maxSamplesPerBlock: BLOCK as i32,
                sampleRate: sample_rate,
                ..std::mem::zeroed()
            };
            assert_eq!(processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk);
            processor.setProcessing(1);
            for (index, block) in audio.chunks_mut(BLOCK).enumerate() {
                let mut channel = block.as_mut_ptr();
                let mut bus = AudioBusBuffers {
                    numChannels: 1,
                    ..std::mem::zeroed()
                };
                bus.__field0.channelBuffers32 = &raw mut channel;
                let mut transport = ProcessContext {
                    state: ProcessContext_::StatesAndFlags_::kPlaying as _,
                    projectTimeSamples: (index * BLOCK) as i64,
                    ..std::mem::zeroed()
                };
                let mut data = ProcessData {
                    numSamples: block.len() as i32,
                    numInputs: 1,
                    numOutputs: 1,
                    inputs: &raw mut bus,
                    outputs: &raw mut bus,
                    processContext: &raw mut transport,
                    ..std::mem::zeroed()
                };
                assert_eq!(
                    allocations::forbid(|| processor.process(&mut data)),
                    kResultOk
                );
            }
            processor.setProcessing(0);
            self.component.setActive(0);
        }
        audio
    }

    /// Sets the first parameter between two blocks, and reads it back.
    pub fn set_while_processing(&self, value: f64) -> f64 {
        let processor = self.component.cast::<IAudioProcessor>().unwrap();
        let controller = self.component.cast::<IEditController>().unwrap();
        unsafe {
            let mut info = std::mem::zeroed();
            assert_eq!(controller.getParameterInfo(0, &mut info), kResultOk);
            processor.setProcessing(1);
            controller.setParamNormalized(info.id, value);
            let read = controller.getParamNormalized(info.id);
            processor.setProcessing(0);
            read
        }
    }

    pub fn tail(&self) -> u32 {
        unsafe {
            self.component
                .cast::<IAudioProcessor>()
                .unwrap()
                .getTailSamples()
        }
    }

    /// One turn of the main loop.
    pub fn idle(&self) {
        let timer = self.context.application.timer.borrow().clone();
        unsafe { timer.unwrap().onTimer() };
    }

    /// Whether the plugin has said that the project changed since this was last asked.
    pub fn take_dirty(&self) -> bool {
        self.idle();
        self.context.application.dirty.take()
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        unsafe { self.component.terminate() };
        assert_eq!(
            self.context.references.get(),
            0,
            "REAPER's interface was not released"
        );
        assert!(
            self.context.application.timer.borrow().is_none(),
            "a timer outlives the plugin"
        );
    }
}
