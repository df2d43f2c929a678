{
  'target_defaults': {
    'include_dirs': ["<!(node -p \"path.resolve(require('node-addon-api').include_dir).split(path.sep).join('/')\")"],
    'defines': [
      # Electron 25 and Node 20 both have version 8.
      'NAPI_VERSION=8',
      'NAPI_CPP_EXCEPTIONS',
      'NODE_ADDON_API_CPP_EXCEPTIONS_ALL',
      # A job may end while its worker thread is being shut down.
      'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
    ],
    'cflags_cc!': ['-fno-exceptions'],
    # Without contraction every instruction set rounds alike. The other two let loops vectorise.
    'cflags_cc': ['-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math', '-fvisibility=hidden'],
    'xcode_settings': {
      'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
      'GCC_OPTIMIZATION_LEVEL': '3',
      'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
      'OTHER_CPLUSPLUSFLAGS': ['-ffp-contract=off'],
    },
    'msvs_settings': {'VCCLCompilerTool': {'ExceptionHandling': 1}},
    'conditions': [['OS=="win"', {'defines': ['NOMINMAX'], 'defines!': ['_HAS_EXCEPTIONS=0']}]],
  },
}
