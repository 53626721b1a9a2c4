source_root = '-DSOURCE_ROOT="@0@"'.format(meson.project_source_root())

executable(
	'unit-tests',
	'unit/support.c',
	'unit/test_ber.c',
	'unit/test_data_file.c',
	'unit/test_device_watch.c',
	'unit/test_digits.c',
	'unit/test_drivers.c',
	'unit/test_headroom.c',
	'unit/test_matchers.c',
	'unit/test_measurements.c',
	'unit/test_moment.c',
	'unit/test_outline.c',
	'unit/test_queues.c',
	'unit/test_record_ring.c',
	'unit/test_rtdb.c',
	'unit/test_steering.c',
	'unit/test_store.c',
	'unit/test_undo.c',
	'unit/test_usrsctp.c',
	'unit/test_vectors.c',
	c_args: source_root,
	dependencies: [peers, dependency('criterion'), usrsctp],
)

# What threads share, under ThreadSanitizer, which does not go with the other sanitizers.
executable(
	'race-tests',
	'../bench/generator/number_plan.c',
	'../codecs/digits.c',
	'../config/text/problems.c',
	'../dataplane/support/record_ring.c',
	lookup_sources,
	'unit/races/main.c',
	'unit/support.c',
	'unit/test_record_ring.c',
	'unit/test_rtdb.c',
	c_args: source_root,
	include_directories: ['..', 'unit/races'],
	dependencies: libraries,
	override_options: ['b_sanitize=thread'],
)

# These are preloaded into a node.
shared_module('failing_malloc', 'faults/failing_malloc.c', override_options: ['b_sanitize=none'])
shared_module('clock_and_disk', 'faults/clock_and_disk.c', override_options: ['b_sanitize=none'])

subdir('simulation')
