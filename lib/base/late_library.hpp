#pragma once

#include <atomic>
#include <type_traits>

/// Libraries that few commands need are loaded when they are first called. Together they would double the
/// time that every command takes to start.
namespace poynting {

/// The address of a symbol. The library is looked for at its path, and then by its name alone. Throws an
/// OutputError if it cannot be loaded.
void* late_symbol(const char* library, const char* name);

/// The same for a module of our own, by its file's name. It is looked for beside the program, where it is
/// installed, and in the folder that the program was built in.
void* module_symbol(const char* module, const char* name);

/// Stands for a public function of such a library.
template <class Symbol>
class Late {
 public:
  constexpr Late(const char* library, const char* name) : library_(library), name_(name) {}

  Symbol* get() const {
    if (address_.load() == nullptr) address_ = late_symbol(library_, name_);
    return reinterpret_cast<Symbol*>(address_.load());
  }
  /// A call goes through this too.
  operator Symbol*() const { return get(); }

 private:
  const char* library_;
  const char* name_;
  mutable std::atomic<void*> address_ = nullptr;
};

}  // namespace poynting

/// Within the namespace poynting, hides a name of the library's header, so that its uses need no change.
#define POYNTING_LATE(library, name) inline constinit const Late<decltype(::name)> name(library, #name)
