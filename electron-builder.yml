appId: app.lenslet
productName: Lenslet
icon: assets/icon.png
directories:
  output: release
  buildResources: assets
# The bundles hold their dependencies, and the addons use Node-API, so nothing is rebuilt.
# Each system is therefore packaged on a machine of its own kind.
npmRebuild: false
publish: null
files:
  - dist/{main,preload,*-worker}.cjs
  - dist/{nodesets,renderer}/**
  - assets/icon.png
  - native/build/Release/{lenslet,shared_memory,aravis}.node
  - native/cuda/build/Release/cuda.node
  - '!node_modules/**'
# The system loads a library only from a real file.
asarUnpack: '**/*.node'
extraResources:
  - from: LICENSE
    to: LICENSE.txt
  - from: dist/third-party-notices.txt
    to: third-party-notices.txt
fileAssociations:
  - ext: ray
    name: Lenslet frame
    description: Light-field frame
    mimeType: application/x-lenslet-ray
    role: Viewer
  - ext: rays
    name: Lenslet sequence
    description: Light-field sequence
    mimeType: application/x-lenslet-rays
    role: Viewer
linux:
  target: [AppImage, tar.gz]
  category: Science
  executableName: lenslet
win:
  target: [nsis, zip]
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
  # electron-builder registers file types only for all users.
  perMachine: true
mac:
  target: dmg
  category: public.app-category.photography
