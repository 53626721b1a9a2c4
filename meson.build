project(
	'sigport',
	'c',
	version: '0.1.0',
	meson_version: '>= 1.0',
	default_options: ['c_std=gnu17', 'warning_level=2', 'werror=true', 'buildtype=release', 'b_staticpic=false'],
)

compiler = meson.get_compiler('c')
add_project_arguments(
	'-D_GNU_SOURCE',
	'-DSIGPORT_VERSION="@0@"'.format(meson.project_version()),
	'-fvisibility=hidden', # or a library with a function of the same name would call ours
	'-Wshadow',
	'-Wmissing-prototypes',
	'-Wvla',
	language: 'c',
)

libraries = [
	dependency('libdpdk', include_type: 'system'),
	compiler.find_library('rte_net_bond'),
	dependency('libhs', include_type: 'system'),
	dependency('yaml-0.1'),
	dependency('libpcap', include_type: 'system'),
	dependency('libevent'),
	dependency('libevent_openssl'),
	dependency('lmdb'),
	dependency('libpq', include_type: 'system'),
	dependency('openssl'),
	dependency('jansson'),
	dependency('zlib'),
	dependency('libarchive'),
	dependency('netsnmp', include_type: 'system'),
	dependency('libsctp'),
	dependency('libsystemd'),
	dependency('threads'),
	compiler.find_library('m'),
]

# Each folder may include only those before it.
sources = []
subdir('codecs')
subdir('lookup')
subdir('config')
subdir('dataplane')
subdir('control')

subdir('config/examples')
subdir('control/console')
layouts = files('config/layouts/shipped.yaml')
foreach name, inputs : {'console_files': console, 'layout_files': layouts, 'sample_files': samples}
	sources += custom_target(
		input: inputs,
		output: name + '.c',
		command: [find_program('python3'), files('control/support/embed.py'), name, '@OUTPUT@', '@INPUT@'],
	)
endforeach

core = declare_dependency(
	link_with: static_library('sigport', sources, dependencies: libraries, implicit_include_directories: true),
	include_directories: '.',
	dependencies: libraries,
)

program = executable('sigport', 'control/main.c', dependencies: core, install: true)

subdir('bench')
executable('sigport-gen', generator_sources, dependencies: generator, install: true)
executable('sigport-bench', bench_sources, dependencies: [peers, usrsctp])

subdir('config/deploy')
manual_folder = get_option('datadir') / 'doc/sigport'
install_subdir('docs', strip_directory: true, install_dir: manual_folder)
# Programs read the API's description from this path.
install_symlink('openapi.yaml', pointing_to: 'reference/openapi.yaml', install_dir: manual_folder)

if get_option('tests')
	subdir('tests')
endif
if get_option('tests') or get_option('libfuzzer')
	subdir('tests/fuzz')
endif
