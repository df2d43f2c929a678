{
  'target_defaults': {
    # Relative, since make cannot take a space in the folders above.
    'include_dirs': ["<!(node -p \"require('node-addon-api').include_dir.split(path.sep).join('/')\")"],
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
    'msvs_settings': {
      'VCCLCompilerTool': {
        'ExceptionHandling': 1,
        # Otherwise sources are read in the machine's code page, and lambdas by rules of MSVC's own.
        'AdditionalOptions': ['/utf-8', '/Zc:lambda', '/bigobj'],
      },
    },
    'conditions': [
      ['OS=="win"', {
        'defines': ['NOMINMAX', 'WIN32_LEAN_AND_MEAN'],
        'defines!': ['_HAS_EXCEPTIONS=0'],
      }],
    ],
  },
}
