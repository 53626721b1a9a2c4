subdir('dumps')
subdir('input')
subdir('model')
subdir('output')
