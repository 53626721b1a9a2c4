sources += files(
	'capture_input.c',
	'capture_reader.c',
	'capture_writer.c',
	'chunk_stream.c',
	'frame_file.c',
	'frame_merge.c',
	'other_traffic.c',
	'pcapng.c',
	'pcapng_blocks.c',
	'playback.c',
)
