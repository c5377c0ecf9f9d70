"""For each window, by its title: the tests that press its controls, and check what they did.

`*` stands for any text. A test fails if it sees a control that is not here, or leaves one of its own unpressed.
"""

ADDED = "test_the_guide_leads_from_a_name_to_the_start"
BACKED_UP = "test_a_person_is_backed_up_renamed_and_restored"
CANCELLED = "test_cancelling_changes_nothing_and_leaves_no_dialog_behind"
CHAT = "test_the_carer_says_who_is_who_in_a_chat_and_has_a_word_forgotten"
ERASED = "test_erasing_takes_the_name_and_a_click_and_a_backup_undoes_it"
LIMITED = "test_progress_shows_the_days_and_saves_a_limit_that_deletes_nothing"
DELETED = "test_only_recordings_of_the_chosen_age_are_deleted_and_only_when_told"
SAVED = "test_each_control_saves_its_own_setting"
PHRASES = "test_phrases_and_groups_are_saved_unless_they_do_not_fit"
RECORDED = "test_recordings_become_phrases_and_those_that_cannot_be_played_are_named"
TAUGHT = "test_the_switch_is_taught_by_pressing_it"

PRESSED = {
    "Home – bci-app": {
        ADDED: ["Add a person…", "Person"],
        BACKED_UP: ["Back up and more", "Back up…", "Rename…", "Restore…"],
        ERASED: ["Erase…"],
        LIMITED: ["Progress and disk…"],
        SAVED: ["Settings…"],
        "test_writing_and_names_are_imported": [
            "Import words",
            "The person's earlier writing…",
            "A list of names…",
        ],
        CHAT: ["Forget a word…"],
        "test_a_voice_file_is_tried_before_it_is_kept": [
            "Their own voice",
            "A computer voice made from theirs…",
        ],
        RECORDED: ["A folder of recorded messages…"],
        TAUGHT: ["Switch…"],
        "test_the_headset_is_chosen_from_those_known_and_those_found": ["Headset"],
        "test_unreadable_settings_are_repaired_with_one_button": ["Repair the settings"],
        "test_the_electrodes_are_checked": ["Check the electrodes"],
        "test_a_response_is_looked_for_with_tones_and_with_shapes": [
            "Look for a P300 with tones",
            "Look for a P300 with shapes",
        ],
        "test_each_calibration_button_asks_for_its_own_kind": [
            "Calibrate the speller",
            "Calibrate it in full",
            "Calibrate the mouse",
        ],
        "test_the_latest_report_goes_to_the_browser": ["View the latest report"],
        "test_the_kiosk_starts_for_the_chosen_person": ["Start"],
        "test_the_front_has_the_person_and_start_and_follows_their_language": ["More", "Back", "Change"],
        "test_a_recording_is_replayed": ["Replay a recording…"],
        "test_one_cell_at_a_time_is_remembered_and_start_calibrates_that_and_types": [
            "One cell at a time, without gaze",
            "Start just once",
        ],
        "test_yes_or_no_is_calibrated_checked_and_asked_from_its_menu": [
            "Yes or no, by ear",
            "Calibrate by ear…",
            "Check with known answers…",
            "Ask questions…",
        ],
        "test_one_click_goes_back_a_day_and_past_a_poor_calibration": [
            "Go back to an earlier day",
            "Speller: *",
        ],
        "test_before_the_ring_is_calibrated_practice_is_with_the_grid": ["Practise the mouse"],
    },
    "Add a person": {
        ADDED: [
            "Name",
            "Next",
            "Back",
            "Headset",
            "Test the bell",
            "Test the voice",
            "Voice",
            "White",
            "Green and larger",
            "I have read this warning",
            "Start",
        ],
        "test_a_missing_headset_is_named_and_the_calibration_can_wait": ["Calibrate later"],
        "test_the_guide_changes_its_language_and_cancelling_leaves_nothing": [
            "Their language",
            "Your language",
            "Cancel",
        ],
    },
    "These files were left out": {RECORDED: ["Files", "Close"]},
    "Fetching the voice…": {
        "test_a_download_that_fails_or_is_cancelled_leaves_the_voice_as_it_was": ["Cancel"]
    },
    "The switch": {TAUGHT: ["Set up another switch", "Use no switch", "Save", "Cancel"]},
    "* is calling": {"test_the_switch_cannot_answer_its_own_call": ["Stop the bell"]},
    "Back up *": {
        "test_a_backup_can_leave_out_the_recordings": ["Include the recordings (*)", "Choose where…"],
        CANCELLED: ["Cancel"],
    },
    "Run this at each call?": {
        "test_a_backups_command_is_shown_before_it_is_turned_on": ["Turn it on", "Leave it off"]
    },
    "Which of these is *": {CHAT: ["Author", "Import", "Cancel"]},
    "Forget a word": {CHAT: ["Word", "Forget", "Cancel"]},
    "Rename *": {BACKED_UP: ["Name", "Rename"], CANCELLED: ["Cancel"]},
    "Erase *": {ERASED: ["Name", "Erase for good"], CANCELLED: ["Cancel"]},
    "*'s progress": {
        LIMITED: ["Limit", "At the limit, delete *", "Save the limit", "Close"],
        DELETED: ["Recordings", "Delete…"],
    },
    "Delete recordings *": {DELETED: ["Delete", "Cancel"]},
    "Which markers are flashes?": {
        "test_the_user_picks_which_markers_are_flashes": ["Marker *", "Replay", "Cancel"]
    },
    "Settings for *": {
        SAVED: [
            "Voice tab",
            "Voice",
            "Slow to fast",
            "Quiet to loud",
            "Speak each sentence when it is finished",
            "Mark each selection with a sound",
            "Flashes tab",
            "Layout",
            "Flash pattern",
            "Look",
            "Each flash",
            "Dark between",
            "Pause after a selection",
            "Fit the pause and the pace to the person",
            "The person's own speed",
            "Bell and rest tab",
            "Bell, quiet to loud",
            "A call also runs",
            "Ring if the signal is lost for",
            "Rest when unattended for",
            "More tab",
            "Start in private",
            "Type into other applications",
            "Your language",
            "Mouse",
            "Pause after a zoom",
            "Keep learning in use",
            "Always calibrate in full",
            "Show their words on a second screen",
            "Show live plots",
            "Save",
        ],
        PHRASES: ["Phrases tab", "Group", "Phrases", "New group…", "Remove group"],
        RECORDED: ["Hear this line"],
        "test_the_carer_says_how_names_are_said": ["How names are said"],
        "test_only_what_was_touched_is_saved_and_only_on_save": ["Cancel"],
        "test_the_voice_and_the_phrases_change_only_with_another_language": ["Language"],
        "test_the_preview_flashes_only_when_asked": ["Flash for 5 seconds", "Stop the flashing"],
        "test_the_look_of_a_picture_needs_a_picture_that_can_be_shown": ["Choose a picture…"],
        "test_the_bell_and_the_voice_are_heard": ["Test the bell", "Test the voice"],
    },
    "A new group of phrases": {PHRASES: ["Name", "Add", "Cancel"]},
    "Check the electrodes – bci-app": {
        "test_the_check_turns_its_pages_and_is_done": ["Channels shown", "Done"],
        "test_the_check_before_a_task_starts_it": ["Start *"],
        "test_the_check_before_a_task_cancels_it": ["Cancel"],
    },
    "Operator view – bci-app": {
        "test_the_operator_picks_a_channel_and_pauses_and_speeds_up_a_replay": [
            "Channel",
            "Speed",
            "Pause",
            "Play",
            "Place in the recording",
        ]
    },
}
