//! The robot's parser. No bytes make the firmware panic, ask too much of a motor, say something
//! that does not parse, or keep moving on a frame's word once the bytes have ceased.

#![no_main]

mod tm4c;

use reactive_nav::control::tm4c::LineReader;
use reactive_nav::control::tm4c::frames::{Order, Report};
use reactive_nav::control::tm4c::stock::{Command, Reply};
use reactive_nav_firmware::{Firmware, OnboardNavigator, Samples};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut firmware, mut navigator) = (Firmware::default(), OnboardNavigator::default());
    let (mut heard, mut said) = (LineReader::default(), LineReader::default());
    let mut step = |firmware: &mut Firmware| {
        let duties = firmware.step(&Samples::default());
        assert!(duties.iter().all(|duty| duty.abs() <= 1.0));
        if let Some(task) = firmware.take_task() {
            firmware.accept(navigator.decide(&task));
        }
        firmware.transmit(|byte| {
            let is_message =
                |line: &[u8]| Report::parse(line).is_some() || Reply::parse(line).is_some();
            assert!(said.push(byte).is_none_or(is_message));
            true
        });
        duties
    };
    let mut has_stock_goal = false;
    for (index, byte) in tm4c::with_frames(bytes).into_iter().enumerate() {
        firmware.receive(byte);
        if let Some(line) = heard.push(byte)
            && let Some(command) = Command::parse(line)
        {
            assert_eq!(command.to_string().trim_end().as_bytes(), line);
            has_stock_goal |= matches!(command, Command::SetGoal(_));
            assert_eq!(Order::parse(line), None);
        }
        if index % 10 == 0 {
            step(&mut firmware);
        }
    }
    let last = (0..20).map(|_| step(&mut firmware)).last();
    assert!(has_stock_goal || last == Some([0.0; 2]));
});
