//! What every processor promises, tested once over all four, with settings drawn from their tables.

mod automation;
mod edges;
mod headroom;
mod mpe;
mod time;

descant_tests::for_every_processor!(<>
    time::the_block_size_does_not_change_the_sound,
    time::a_reset_gives_the_sound_of_a_new_processor,
    time::nothing_is_heard_before_its_sample,
    time::the_sound_ends_within_the_tail_and_reaches_zero,
    edges::the_defaults_make_a_sound_and_do_not_clip,
    edges::bypass_and_no_mix_give_the_input_at_the_latency,
    edges::a_bad_sample_counts_as_silence,
    edges::the_sound_comes_back_after_extreme_input,
    edges::every_sample_rate_gives_the_level_that_48_khz_does,
    edges::an_instance_takes_under_16_megabytes,
    automation::only_unautomatable_parameters_change_the_latency,
    automation::every_parameter_is_heard_and_jumps_without_a_click,
    automation::every_parameter_can_move_on_every_sample,
    automation::any_session_is_bounded_repeatable_and_free_of_allocation,
);

#[test]
fn the_manuals_parameter_tables_are_fresh() {
    for (path, fresh) in descant_tests::manual::fresh_pages() {
        assert!(
            std::fs::read_to_string(&path).unwrap() == fresh,
            "run `cargo xtask docs` for {}",
            path.display()
        );
    }
}
