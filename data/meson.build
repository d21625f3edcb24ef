install_man(configure_file(input: 'aifmm.1.in', output: 'aifmm.1', configuration: {'VERSION': meson.project_version()}))

if with_window
  app_id = 'org.aifmm.Explorer'
  datadir = get_option('datadir')
  install_data(f'@app_id@.desktop', install_dir: datadir / 'applications')
  install_data(f'@app_id@.metainfo.xml', install_dir: datadir / 'metainfo')
  install_data(f'@app_id@.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
  install_data(f'@app_id@-symbolic.svg', install_dir: datadir / 'icons/hicolor/symbolic/apps')
  install_man('aifmm-explorer.1')
endif
