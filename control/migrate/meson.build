subdir('dumps')
subdir('input')
