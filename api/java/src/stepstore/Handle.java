package stepstore;

import java.util.function.LongConsumer;

/** A statement or a result in the library. It is used and freed only in its store's turn. */
final class Handle {
  private final Store store;
  private final LongConsumer free;
  private long address;

  Handle(Store store, long address, LongConsumer free) {
    this.store = store;
    this.address = address;
    this.free = free;
    store.handles.add(this);
  }

  long address() {
    if (address == 0) {
      throw new IllegalStateException("it is closed, or its store is");
    }
    return address;
  }

  void close() {
    synchronized (store.turn) {
      free.accept(address); // to free 0 does nothing
      address = 0;
      store.handles.remove(this);
    }
  }
}
