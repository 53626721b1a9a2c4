shared_folder = get_option('datadir') / 'sigport'

install_data(samples, install_dir: shared_folder / 'examples')
install_data('alerts.yaml', 'grafana.json', install_dir: shared_folder)
install_data('SIGPORT-MIB.txt', install_dir: get_option('datadir') / 'snmp/mibs')
install_data('completion.bash', rename: 'sigport', install_dir: get_option('datadir') / 'bash-completion/completions')
install_data('sysusers.conf', rename: 'sigport.conf', install_dir: 'lib/sysusers.d')
install_data('tmpfiles.conf', rename: 'sigport.conf', install_dir: 'lib/tmpfiles.d')
install_data('vfio.rules', rename: '70-sigport-vfio.rules', install_dir: 'lib/udev/rules.d')
install_subdir('systemd', install_dir: shared_folder)
install_man('sigport.1')
install_symlink('sigport-gen.1', pointing_to: 'sigport.1', install_dir: get_option('mandir') / 'man1')
configure_file(
	input: 'sigport.service.in',
	output: 'sigport.service',
	configuration: {'bindir': get_option('prefix') / get_option('bindir')},
	install_dir: get_option('unit_dir'),
)
custom_target(
	output: 'schema.json',
	command: [program, 'reference', 'schema'],
	capture: true,
	install: true,
	install_dir: shared_folder,
)
