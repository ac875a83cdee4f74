;;; The outer layer of a store's file: lines of words, between a header and a checksum.
;;; docs/store-format.md is the specification.
(define-module (chrkanren stores lines)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:export (write-lines read-lines refuse call-with-file-named
            bytes->word word->bytes integer->word word->integer))

(define magic "chrkanren-store")
(define version 1)

(define (refuse message . irritants)
  (throw 'bad-store (apply simple-format #f message irritants)))

;;; Words

(define hex-digits (string->char-set "0123456789abcdef"))
(define (hex? word) (and (not (string-null? word)) (string-every hex-digits word)))
(define (padded number width) (string-pad (number->string number 16) width #\0))

(define (bytes->word bytes)
  (call-with-output-string
    (lambda (port)
      (write-char #\' port)
      (do ((i 0 (+ i 1))) ((= i (bytevector-length bytes)))
        (let ((byte (bytevector-u8-ref bytes i)))
          (if (and (< 32 byte 127) (not (= byte (char->integer #\%))))
              (write-char (integer->char byte) port)
              (begin (write-char #\% port) (display (padded byte 2) port))))))))

(define (word->bytes word)
  (define end (string-length word))
  (define bytes (make-bytevector end))
  (unless (string-prefix? "'" word) (refuse "it is damaged: a text has no quote"))
  (let next ((from 1) (to 0))
    (cond ((= from end)
           (let ((exact (make-bytevector to))) (bytevector-copy! bytes 0 exact 0 to) exact))
          ((char=? (string-ref word from) #\%)
           (let ((digits (substring word (+ from 1) (min end (+ from 3)))))
             (unless (and (= (string-length digits) 2) (hex? digits))
               (refuse "it is damaged: a text has a bad escape"))
             (bytevector-u8-set! bytes to (string->number digits 16))
             (next (+ from 3) (+ to 1))))
          (else (bytevector-u8-set! bytes to (char->integer (string-ref word from)))
                (next (+ from 1) (+ to 1))))))

(define (integer->word integer) (number->string integer 16))

(define (word->integer word)
  ;; By halves, since string->number takes quadratic time.
  (define (natural digits)
    (let* ((size (string-length digits)) (half (quotient size 2)))
      (cond ((> size 256)
             (+ (ash (natural (string-drop-right digits half)) (* 4 half))
                (natural (string-take-right digits half))))
            ((hex? digits) (string->number digits 16))
            (else (refuse "it is damaged: a number has other characters than digits")))))
  (if (string-prefix? "-" word) (- (natural (string-drop word 1))) (natural word)))

;;; CRC-32, as in zlib

(define crc-table
  (list->vector
   (map (lambda (byte)
          (fold (lambda (bit crc) (logxor (ash crc -1) (if (odd? crc) #xedb88320 0)))
                byte (iota 8)))
        (iota 256))))

(define (checksum lines)
  (define (add char crc)
    (logxor (vector-ref crc-table (logand (logxor crc (char->integer char)) #xff)) (ash crc -8)))
  (define (add-line line crc)
    (let next ((i 0) (crc crc))
      (if (< i (string-length line))
          (next (+ i 1) (add (string-ref line i) crc))
          (add #\newline crc))))
  (logxor (fold add-line #xffffffff lines) #xffffffff))

(define (last-line lines) (string-append "end " (padded (checksum lines) 8)))

;;; Files

(define (replace-file file write-to)
  "Call WRITE-TO on a port to a new file, which then takes the place of FILE in one step."
  (let* ((old (stat file #f))
         (target (if old (canonicalize-path file) file))
         (port #f)
         (temporary #f))
    (when (and old (not (eq? (stat:type old) 'regular))) (refuse "it is not a regular file"))
    (dynamic-wind
      (const #f)
      (lambda ()
        (set! port (mkstemp (string-append target ".XXXXXX") "wb"))
        (set! temporary (port-filename port))
        (when old (chmod port (stat:perms old)))
        (write-to port)
        (fsync port)
        (close-port port)
        (rename-file temporary target)
        (set! temporary #f))
      (lambda ()
        (when temporary
          (false-if-exception (close-port port))
          (false-if-exception (delete-file temporary)))))
    ;; The new name is on the disk only once its directory is.
    (let ((directory (open-fdes (dirname target) O_RDONLY)))
      (dynamic-wind (const #f) (lambda () (fsync directory)) (lambda () (close-fdes directory))))))

(define (write-lines file body)
  (let ((lines (cons (string-append magic " " (integer->word version)) body)))
    (replace-file file
                  (lambda (port)
                    (define (put line) (put-bytevector port (string->utf8 line)) (put-u8 port 10))
                    (for-each put lines)
                    (put (last-line lines))))))

(define line-ends (char-set #\newline #\return))
(define in-a-line (ucs-range->char-set 32 127))
(define in-a-file (char-set-union line-ends in-a-line))

(define (text-of file)
  (call-with-input-file file
    (lambda (port)
      (define (bytes-of got) (if (eof-object? got) #vu8() got))
      (let* ((wanted (string->utf8 magic))
             (start (bytes-of (get-bytevector-n port (bytevector-length wanted)))))
        (unless (equal? start wanted)
          (refuse (if (equal? (bytevector->u8-list start)
                              (list-head (bytevector->u8-list wanted) (bytevector-length start)))
                      "it is cut short"
                      "it is not a saved store")))
        (unget-bytevector port start)
        (catch 'decoding-error
          (lambda () (utf8->string (get-bytevector-all port)))
          (lambda _ (refuse "it is damaged: it has bytes that are not ASCII")))))
    #:binary #t))

(define (read-lines file)
  "Return the lines between the header and the checksum of FILE."
  (let* ((text (text-of file))
         (lines (string-tokenize text in-a-line)))
    (match (string-split (car lines) #\space)
      ((_ (? hex? (= word->integer found)))
       (when (> found version)
         (refuse "it is newer than this program: its format has version ~a, and not ~a"
                 found version)))
      (_ #f))
    (unless (string-every in-a-file text) (refuse "it is damaged: it has bytes that are not text"))
    (unless (and (string-rindex text line-ends (- (string-length text) 1))
                 (string-prefix? "end " (last lines)))
      (refuse "it is cut short"))
    (let ((checked (drop-right lines 1)))
      (unless (string=? (last lines) (last-line checked))
        (refuse "it is damaged: its checksum is wrong"))
      (unless (and (pair? checked) (string=? (car checked) (string-append magic " 1")))
        (refuse "it is damaged: its header is wrong"))
      (cdr checked))))

(define (call-with-file-named who file thunk)
  "Call THUNK, and name FILE in the error if that is refused, or the system fails."
  (define (complain key cause rest) (scm-error key who "~a: ~a" (list file cause) rest))
  (unless (string? file)
    (scm-error 'wrong-type-arg who "expected a file's name, but got ~s" (list file) (list file)))
  (catch 'bad-store
    (lambda ()
      (catch 'system-error thunk
        (lambda (key origin message arguments rest) (complain key (strerror (car rest)) rest))))
    (lambda (key cause) (complain 'misc-error cause #f))))
