// GLib's objects and errors, the C++ way.
#pragma once

#include <glib-object.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace lenslet {

struct Unref {
  void operator()(void* object) const { g_object_unref(object); }
};
template <class Object>
using Owned = std::unique_ptr<Object, Unref>;

// Calls a function whose last parameter is a GError**, and throws what it reports.
template <class Function, class... Arguments>
auto checked(Function function, Arguments... arguments) {
  GError* error = nullptr;
  const auto check = [&] {
    if (!error) return;
    const std::string message = error->message;
    g_error_free(error);
    throw std::runtime_error(message);
  };
  if constexpr (std::is_void_v<decltype(function(arguments..., &error))>) {
    function(arguments..., &error);
    check();
  } else {
    const auto result = function(arguments..., &error);
    check();
    return result;
  }
}

inline std::string text(const char* maybe) { return maybe ? maybe : ""; }

// For the "dup" functions, whose array is the caller's but whose strings are not.
template <class Function, class Object>
std::vector<std::string> checkedList(Function function, Object object) {
  guint count = 0;
  const char** array = checked(function, object, &count);
  const std::vector<std::string> list(array, array + count);
  g_free(array);
  return list;
}

}  // namespace lenslet
