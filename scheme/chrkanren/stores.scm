;;; Stores as values: constraints that outlive a query, and are told one event after another.
(define-module (chrkanren stores)
  #:use-module (chrkanren engine)
  #:use-module (chrkanren engine telling)
  #:autoload (chrkanren stores loading) (read-store)
  #:autoload (chrkanren stores saving) (write-store)
  #:re-export (empty-store store? tell tell* (within-store . within) forgeto
               store->list store-added store-removed)
  #:export (save-store load-store))

(define (save-store store file)
  "Write STORE to FILE.  Whatever goes wrong, FILE is either as it was, or has all of STORE."
  (write-store store file))

(define (load-store file)
  "Return the store that save-store has written to FILE."
  (read-store file))

(for-each
 (lambda (entry) (apply documented entry))
 `((,empty-store "The store that has no constraints.")
   (,store? "(store? object)\nReturn true if OBJECT is a store.")
   (,within-store "(within store)
A goal: bring the constraints of STORE into this branch, with no rule firing on them again.")
   (,forgeto "(forgeto (constraint argument ...))
Like storedo, but each answer also removes the constraint that it has found.")
   (,store->list "(store->list store)
Return the constraints of STORE, oldest first, each as (name argument ...).")
   (,store-added "(store-added store)
Return the constraints that STORE has gained in the tell that gave it, as store->list would.")
   (,store-removed "(store-removed store)
Return the constraints that STORE has lost in the tell that gave it, as store->list would.")))
