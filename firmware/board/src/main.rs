//! The image for the EK-TM4C1294XL: hands samples to `reactive_nav_firmware`, and its duties to
//! the motors. Three things run, each interrupting the next: the encoders, a 1 kHz tick for the
//! link and the wheels, and the navigator.

#![no_std]
#![no_main]

mod clock;
mod encoders;
mod infrared;
mod last_step;
mod motors;
mod watchdog;

use core::cell::Cell;
use core::panic::PanicInfo;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::scb::SystemHandler;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{ExceptionFrame, entry, exception};
use embedded_alloc::LlffHeap;
use reactive_nav_firmware::settings::{BAUD, WIRING};
use reactive_nav_firmware::{Firmware, OnboardNavigator, STEP_MS, Samples, Task, Verdict};
use tm4c129x_hal::gpio::gpioa::{PA4, PA5};
use tm4c129x_hal::gpio::{AF1, AlternateFunction, PullUp, PushPull};
use tm4c129x_hal::prelude::*;
use tm4c129x_hal::serial::{NewlineMode, Serial, UART3};
use tm4c129x_hal::sysctl::{self, Domain, PowerControl, PowerState, RunMode};
use tm4c129x_hal::{CorePeripherals, Peripherals};

use clock::CLOCK_HZ;
use infrared::Infrared;
use motors::Motors;
use watchdog::Watchdog;

const HEAP_BYTES: usize = 128 * 1024;
/// Below the encoders, which keep the highest. Only the top three bits count.
const TICK_PRIORITY: u8 = 1 << 5;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

/// Passes one value between the tick and the main loop.
struct Mailbox<T>(Mutex<Cell<Option<T>>>);

impl<T> Mailbox<T> {
    const fn new() -> Self {
        Self(Mutex::new(Cell::new(None)))
    }

    fn put(&self, value: T) {
        free(|lock| self.0.borrow(lock).set(Some(value)));
    }

    fn take(&self) -> Option<T> {
        free(|lock| self.0.borrow(lock).take())
    }
}

static ROBOT: Mailbox<Robot> = Mailbox::new();
static TASK: Mailbox<Task> = Mailbox::new();
static VERDICT: Mailbox<Verdict> = Mailbox::new();

type Bluetooth = Serial<
    UART3,
    PA5<AlternateFunction<AF1, PushPull>>,
    PA4<AlternateFunction<AF1, PullUp>>,
    (),
    (),
>;

/// All that the tick owns.
struct Robot {
    firmware: Firmware,
    bluetooth: Bluetooth,
    infrared: Infrared,
    motors: Motors,
    watchdog: Watchdog,
    milliseconds: u64,
}

impl Robot {
    /// The UART's queues hold 16 bytes, which is more than a millisecond at 115200 baud.
    fn tick(&mut self) {
        while let Ok(byte) = self.bluetooth.read() {
            self.firmware.receive(byte);
        }
        if let Some(verdict) = VERDICT.take() {
            self.firmware.accept(verdict);
        }
        self.milliseconds += 1;
        if self.milliseconds.is_multiple_of(STEP_MS) {
            // Without its sensors the robot is better off reset: the watchdog sees to that.
            if let Some(infrared) = self.infrared.read() {
                let counts = WIRING.counts(encoders::counts());
                let duties = self.firmware.step(&Samples { counts, infrared });
                self.motors.drive(WIRING.duties(duties));
                self.watchdog.feed();
            }
        } else if (self.milliseconds + 1).is_multiple_of(STEP_MS) {
            self.infrared.start();
        }
        if let Some(task) = self.firmware.take_task() {
            TASK.put(task);
        }
        self.firmware
            .transmit(|byte| self.bluetooth.write(byte).is_ok());
    }
}

#[entry]
fn main() -> ! {
    // SAFETY: this runs once, before anything allocates.
    unsafe {
        embedded_alloc::init!(HEAP, HEAP_BYTES);
    }
    let (Some(mut core), Some(chip)) = (CorePeripherals::take(), Peripherals::take()) else {
        halt()
    };
    let clocks = clock::start(&chip.SYSCTL);
    let power = &chip.SYSCTL.constrain().power_control;

    let motors = Motors::new(chip.PWM0, chip.GPIO_PORTG_AHB, chip.GPIO_PORTF_AHB, power);
    encoders::start(chip.GPIO_PORTM, chip.GPIO_PORTH_AHB, power);
    let mut port = chip.GPIO_PORTA_AHB.split(power);
    let transmit = port.pa5.into_af_push_pull(&mut port.control);
    // The pull-up keeps an unplugged module from reading as noise.
    let receive = port.pa4.into_af_pull_up(&mut port.control);
    let (baud, bytes) = (BAUD.bps(), NewlineMode::Binary);
    ROBOT.put(Robot {
        firmware: Firmware::default(),
        bluetooth: Serial::uart3(
            chip.UART3,
            transmit,
            receive,
            (),
            (),
            baud,
            bytes,
            &clocks,
            power,
        ),
        infrared: Infrared::new(chip.ADC0, chip.GPIO_PORTE_AHB, power),
        motors,
        watchdog: Watchdog::start(chip.WATCHDOG0, power),
        milliseconds: 0,
    });

    // SAFETY: no critical section here rests on priorities.
    unsafe { core.SCB.set_priority(SystemHandler::SysTick, TICK_PRIORITY) };
    core.SYST.set_clock_source(SystClkSource::Core);
    core.SYST.set_reload(CLOCK_HZ / 1000 - 1);
    core.SYST.clear_current();
    core.SYST.enable_interrupt();
    core.SYST.enable_counter();

    let mut navigator = OnboardNavigator::default();
    loop {
        if let Some(task) = TASK.take() {
            last_step::begin();
            VERDICT.put(navigator.decide(&task));
            let (remembered, mode) = navigator
                .current()
                .map_or((0, ""), |it| (it.remembered_count(), it.mode()));
            last_step::end(remembered, mode);
        }
    }
}

fn power_up(power: &PowerControl, domain: Domain) {
    sysctl::control_power(power, domain, RunMode::Run, PowerState::On);
    sysctl::reset(power, domain);
}

#[exception]
fn SysTick() {
    static mut OWNED: Option<Robot> = None;
    match OWNED {
        Some(robot) => robot.tick(),
        None => *OWNED = ROBOT.take(),
    }
}

/// Cuts the motors, and waits for the watchdog to reset the board.
fn halt() -> ! {
    cortex_m::interrupt::disable();
    motors::cut();
    loop {
        cortex_m::asm::nop();
    }
}

/// Running out of heap ends here too.
#[panic_handler]
fn panic(_: &PanicInfo) -> ! {
    halt()
}

/// Memory, bus and usage faults are not enabled by themselves, and so all end here.
#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    halt()
}

#[exception]
unsafe fn DefaultHandler(_: i16) -> ! {
    halt()
}
