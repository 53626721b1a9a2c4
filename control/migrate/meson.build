subdir('dumps')
subdir('input')
subdir('model')
