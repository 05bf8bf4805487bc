; Denoises the pictures of one folder into another. docs/scripting.md is its manual.
;
; All scripts share one interpreter, so this file defines one name and hides the rest.

(define script-fu-dct2net-batch
  (let ()

    ; Translations. Script-Fu looks only in its own gettext catalogue, so the build puts ours here,
    ; as ((LOCALE (MESSAGE . TRANSLATION) ...) ...).

    (define catalogues '())

    (define (starts-with? text start)
      (and (>= (string-length text) (string-length start))
           (string=? (substring text 0 (string-length start)) start)))

    (define (keep wanted? items)
      (let loop ((items items) (kept '()))
        (cond ((null? items) (reverse kept))
              ((wanted? (car items)) (loop (cdr items) (cons (car items) kept)))
              (else (loop (cdr items) kept)))))

    (define catalogue
      (let* ((set (keep (lambda (value) (and value (not (string=? value ""))))
                        (map getenv '("LANGUAGE" "LC_ALL" "LC_MESSAGES" "LANG"))))
             (found (keep (lambda (entry) (and (pair? set) (starts-with? (car set) (car entry))))
                          catalogues)))
        (if (pair? found) (cdar found) '())))

    (define (gettext message)
      (let ((entry (assoc message catalogue)))
        (if entry (cdr entry) message)))

    ; Tools

    ; A procedure's only result, whichever dialect of Script-Fu the caller has chosen.
    (define (result value)
      (if (pair? value) (car value) value))

    ; Returns #f, or the message of the error that stopped `action`.
    (define (error-of action)
      (let* ((outer-hook *error-hook*)
             (message (call/cc (lambda (return)
                                 (set! *error-hook* (lambda (text . details) (return text)))
                                 (action)
                                 #f))))
        (set! *error-hook* outer-hook)
        message))

    (define (fail message)
      (*error-hook* message))

    (define (sorted names)
      (if (or (null? names) (null? (cdr names)))
          names
          (let ((pivot (list-ref names (quotient (length names) 2))))
            (append (sorted (keep (lambda (name) (string<? name pivot)) names))
                    (keep (lambda (name) (string=? name pivot)) names)
                    (sorted (keep (lambda (name) (string<? pivot name)) names))))))

    ; Files

    (define (path folder name)
      (string-append folder DIR-SEPARATOR name))

    (define (folder? name)
      (file-exists? (path name ".")))

    ; What Script-Fu makes of a name that is not UTF-8.
    (define (unreadable-name? name)
      (string=? name ""))

    (define (visible-files folder)
      (let ((stream (dir-open-stream folder)))
        (unless stream
          (fail (string-append (gettext "The folder cannot be read:") " " folder)))
        (let loop ((names '()))
          (let ((name (dir-read-entry stream)))
            (cond ((eof-object? name) (dir-close-stream stream) (sorted names))
                  ((unreadable-name? name) (loop (cons name names)))
                  ((or (starts-with? name ".") (folder? (path folder name))) (loop names))
                  (else (loop (cons name names))))))))

    (define (extension name)
      (let loop ((rest (reverse (string->list name))) (ending '()))
        (cond ((null? rest) "")
              ((char=? (car rest) #\.) (list->string (map char-downcase ending)))
              (else (loop (cdr rest) (cons (car rest) ending))))))

    (define (write-words file . words)
      (let ((port (open-output-file file)))
        (unless port
          (fail (string-append (gettext "The file cannot be written:") " " file)))
        (for-each (lambda (word) (display word port) (display " " port)) words)
        (close-output-port port)))

    ; Script-Fu cannot resolve a path, so this looks for a file of one folder in the other.
    (define (same-folder? input output)
      (let ((name ".dct2net-batch-probe"))
        (write-words (path output name) 'probe)
        (let ((seen (file-exists? (path input name))))
          (file-delete (path output name))
          (and seen (not (file-exists? (path input name)))))))

    ; Records. Script-Fu cannot rename a finished file into place, so each result has a record:
    ; "1 started " while it is written, then "1 finished ORIGINAL-SIZE SIZE CHECKSUM-OF-ITS-HEAD ",
    ; where 1 is the format's version. A file without one is not ours, and may be an original.

    (define records ".dct2net-batch")
    (define head-size 1024)

    (define (record-file output name)
      (path (path output records) (string-append name ".txt")))

    (define (head-checksum file)
      (let ((port (open-input-file file)))
        (let loop ((count 0) (sum 0))
          (let ((byte (and port (< count head-size) (read-byte port))))
            (cond ((and byte (not (eof-object? byte)))
                   (loop (+ count 1) (modulo (+ (* sum 257) (byte->integer byte)) 8000009)))
                  (else (when port (close-input-port port)) sum))))))

    ; The words that a space ends. (`read` upsets the interpreter at a cut-off list.)
    (define (read-words file)
      (let ((port (open-input-file file)))
        (let loop ((word '()) (words '()))
          (let ((char (and port (read-char port))))
            (cond ((not (char? char)) (when port (close-input-port port)) (reverse words))
                  ((char-whitespace? char) (loop '() (cons (list->string (reverse word)) words)))
                  (else (loop (cons char word) words)))))))

    ; A result that the user has edited since begins differently; one that was cut short does not.
    (define (cut-short? file size checksum)
      (and (< (file-size file) size)
           (or (< (file-size file) head-size) (= (head-checksum file) checksum))))

    ; One of: to-do, finished, foreign.
    (define (state original target record-file)
      (cond ((not (file-exists? target)) 'to-do)
            ((not (eqv? (file-type target) FILE-TYPE-FILE)) 'foreign)
            ((= (file-size target) 0) 'to-do)
            ((not (file-exists? record-file)) 'foreign)
            (else
             (let* ((words (read-words record-file))
                    (number (lambda (index) (string->number (list-ref words index)))))
               (cond ((and (pair? words) (not (string=? (car words) "1"))) 'foreign)
                     ((< (length words) 5) 'to-do)
                     ((not (eqv? (number 2) (file-size original))) 'foreign)
                     ((cut-short? target (number 3) (number 4)) 'to-do)
                     (else 'finished))))))

    ; Pictures

    (define (export-with procedure image file . options)
      (apply procedure #:run-mode RUN-NONINTERACTIVE #:image image #:file file
             #:include-exif TRUE #:include-iptc TRUE #:include-xmp TRUE
             #:include-color-profile TRUE #:include-comment TRUE options))

    (define (export-jpeg image file quality)
      (export-with file-jpeg-export image file
                   #:quality (/ quality 100.0) #:sub-sampling "sub-sampling-1x1"))

    (define (export-png image file quality)
      (export-with file-png-export image file
                   #:format "auto" #:compression 6 #:bkgd FALSE #:save-transparent TRUE))

    ; GIMP opens a TIFF's thumbnail as a second page: a small one of the first page's shape.
    (define (drop-thumbnail image)
      (let ((layers (vector->list (result (gimp-image-get-layers image))))
            (width (lambda (layer) (result (gimp-drawable-get-width layer))))
            (height (lambda (layer) (result (gimp-drawable-get-height layer)))))
        (when (= (length layers) 2)
          (let ((second (car layers)) (first (cadr layers)))
            (when (and (<= (max (width second) (height second)) 256)
                       (not (= (width second) (width first)))
                       (< (abs (- (height second)
                                  (/ (* (width second) (height first)) (width first))))
                          2))
              (gimp-image-remove-layer image second)
              (gimp-image-resize-to-layers image))))))

    ; GIMP writes every TIFF as upright, so the pixels must be turned. It fails an assertion when it
    ; makes the thumbnail of a 16-bit one.
    (define (export-tiff image file quality)
      (drop-thumbnail image)
      (gimp-image-policy-rotate image FALSE)
      (export-with file-tiff-export image file #:include-thumbnail FALSE
                   #:compression "adobe_deflate" #:save-transparent-pixels TRUE))

    (define (exporter name)
      (let ((ending (extension name)))
        (cond ((member ending '("jpg" "jpeg" "jpe")) export-jpeg)
              ((member ending '("png")) export-png)
              ((member ending '("tif" "tiff")) export-tiff)
              (else #f))))

    (define (open-picture file)
      (let ((image #f))
        (when (error-of (lambda () (set! image (result (gimp-file-load RUN-NONINTERACTIVE file)))))
          (fail (gettext "GIMP cannot open the file.")))
        image))

    (define (denoise image settings)
      (apply plug-in-dct2net #:run-mode RUN-NONINTERACTIVE #:image image
             #:drawables (result (gimp-image-get-layers image)) settings))

    ; Calls (action image), and deletes the image whatever happens.
    (define (with-image image action)
      (gimp-image-undo-disable image)
      (let ((message (error-of (lambda () (action image)))))
        (gimp-image-delete image)
        (when message (fail message))))

    ; A bad setting would fail every picture in turn; one pixel shows it at once.
    (define (check-settings settings)
      (with-image (result (gimp-image-new 1 1 RGB))
                  (lambda (image)
                    (gimp-image-insert-layer
                     image (result (gimp-layer-new image "" 1 1 RGB-IMAGE 100 LAYER-MODE-NORMAL))
                     0 0)
                    (denoise image settings))))

    (define (save image original target record-file quality)
      (write-words record-file 1 'started)
      (let ((message (error-of (lambda () ((exporter target) image target quality)))))
        (when message
          (file-delete target)
          (unless (file-exists? target) (file-delete record-file))
          (fail message)))
      (write-words record-file 1 'finished (file-size original) (file-size target)
                   (head-checksum target)))

    ; Returns 'denoised, 'skipped, or the message of a failure.
    (define (process input output name quality settings)
      (let ((original (path input name))
            (target (path output name))
            (record (record-file output name)))
        (case (if (unreadable-name? name) 'unreadable-name (state original target record))
          ((unreadable-name) (gettext "A file's name is not valid UTF-8."))
          ((finished) 'skipped)
          ((foreign) (gettext "Another file of this name is in the folder for the results."))
          (else
           (or (error-of
                (lambda ()
                  (with-image (open-picture original)
                              (lambda (image)
                                (denoise image settings)
                                (save image original target record quality)))))
               'denoised)))))

    ; The whole folder

    (define (prepare-folders input output)
      (unless (or (file-exists? output) (dir-make output))
        (fail (string-append (gettext "The folder cannot be made:") " " output)))
      (when (same-folder? input output)
        (fail (gettext "The results need another folder than the originals.")))
      (dir-make (path output records)))

    (define (report denoised skipped ignored failures)
      (define (line label count)
        (string-append label " " (number->string count) "\n"))
      (gimp-message
       (apply string-append
              (line (gettext "Denoised:") denoised)
              (line (gettext "Already done:") skipped)
              (line (gettext "Not JPEG, PNG or TIFF:") ignored)
              (line (gettext "Failed:") (length failures))
              (map (lambda (failure) (string-append (car failure) ": " (cdr failure) "\n"))
                   failures))))

    (define (run input output quality profile luma chroma grain . more-settings)
      (unless (and (number? quality) (<= 1 quality 100))
        (fail (gettext "The JPEG quality must be from 1 to 100.")))
      (when (or (string=? input "") (string=? output ""))
        (fail (gettext "Choose a folder of originals and a folder for the results.")))
      (let* ((settings (append (list #:noise-profile profile #:luma-strength luma
                                     #:chroma-strength chroma #:grain grain)
                               more-settings))
             (files (visible-files input))
             (pictures (keep (lambda (name) (or (exporter name) (unreadable-name? name))) files))
             (outcomes '()))
        (define (count outcome)
          (length (keep (lambda (entry) (eq? (cdr entry) outcome)) outcomes)))
        (check-settings settings)
        (prepare-folders input output)
        (for-each (lambda (name)
                    (gimp-progress-set-text name)
                    (let ((outcome (process input output name quality settings)))
                      (set! outcomes (cons (cons name outcome) outcomes))))
                  pictures)
        (let ((failures (keep (lambda (entry) (string? (cdr entry))) (reverse outcomes))))
          (report (count 'denoised) (count 'skipped) (- (length files) (length pictures)) failures)
          (list (count 'denoised) (count 'skipped) (map car failures)))))

    (define default-quality 95)
    (define defaults (list default-quality "" 1 1 0))

    (script-fu-register-procedure
     "script-fu-dct2net-batch"
     (gettext "Denoise a Folder (DCT2net)...")
     (gettext "Denoise the JPEG, PNG and TIFF pictures of one folder into another")
     "The DCT2net for GIMP authors"
     "2026"
     SF-DIRNAME    (gettext "_Folder of originals") ""
     SF-DIRNAME    (gettext "Folder for the r_esults") ""
     SF-ADJUSTMENT (gettext "JPEG _quality") (list default-quality 1 100 1 5 0 SF-SLIDER)
     SF-STRING     (gettext "Noise _profile (empty measures each picture)") ""
     SF-ADJUSTMENT (gettext "Lum_inance strength") (list 1 0 3 0.05 0.5 2 SF-SLIDER)
     SF-ADJUSTMENT (gettext "Colo_ur strength") (list 1 0 3 0.05 0.5 2 SF-SLIDER)
     SF-ADJUSTMENT (gettext "_Grain") (list 0 0 1 0.05 0.1 2 SF-SLIDER))
    (script-fu-menu-register "script-fu-dct2net-batch" "<Image>/Filters/Enhance")

    (lambda (input output . given)
      (apply run input output
             (append given (list-tail defaults (min (length given) (length defaults))))))))
