#include "stay_loaded.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace lenslet {

void stayLoaded() {
  static const char inThisAddon = 0;
#ifdef _WIN32
  HMODULE addon;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     &inThisAddon, &addon);
#else
  Dl_info addon;
  if (dladdr(&inThisAddon, &addon)) dlopen(addon.dli_fname, RTLD_LAZY | RTLD_NODELETE);
#endif
}

}  // namespace lenslet
