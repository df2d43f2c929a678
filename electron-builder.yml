appId: app.lenslet
productName: Lenslet
directories:
  output: release
  buildResources: assets
# The bundles hold their dependencies, and the addons use Node-API, so nothing is rebuilt.
npmRebuild: false
files:
  - dist/**
  - assets/icon.png
  - native/build/Release/*.node
  - '!node_modules/**'
# Worker threads and addons are loaded from real files.
asar: false
linux:
  target: dir
  category: Science
